export const config = {
  /** Pages and API share one origin. */
  get apiUrl(): string {
    return (globalThis.location?.origin ?? '') + import.meta.env.BASE_URL.replace(/\/$/, '')
  },
}
