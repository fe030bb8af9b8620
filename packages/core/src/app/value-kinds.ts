export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function isFunction(value: unknown): boolean {
  return typeof value === 'function'
}

export function isStringList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'string')
}

/** True for objects and functions that carry the marker `key`, such as `~standard`. */
export function hasMarker(value: unknown, key: string): boolean {
  return (isRecord(value) || isFunction(value)) && key in (value as object)
}
