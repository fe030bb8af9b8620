import type { WireOptions } from './format.js'
import { quotedDate } from './iso-date.js'
import { serialize } from './serialize.js'

/**
 * Writes a value as superjson text, with a fast date formatter that is not worth its bytes in a
 * browser. A cycle or an unsupported value throws a TypeError that gives its path.
 *
 * @example
 * res.end(serialize({ at: new Date() }))
 */
export function serializeOnServer(value: unknown, options?: WireOptions): string {
  return serialize(value, options, quotedDate)
}
