import ky from 'ky'

/** Calls the app's own APIs. The session travels in its cookie. */
export const api = ky.extend({
  prefix: (globalThis.location?.origin ?? '') + import.meta.env.BASE_URL,
})
