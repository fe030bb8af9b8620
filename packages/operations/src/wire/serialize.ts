import { encode } from './encode.js'
import type { WireOptions } from './format.js'

/**
 * Writes a value as superjson text, in one pass. An object that appears twice is written twice.
 * A cycle or an unsupported value throws a TypeError that gives its path.
 *
 * @example
 * serialize({ at: new Date(0) })
 * // {"json":{"at":"1970-01-01T00:00:00.000Z"},"meta":{"values":{"at":["Date"]},"v":1}}
 */
export function serialize(value: unknown, options?: WireOptions): string {
  const json = { text: '{"json":' }
  const notes = { text: '' }
  const rootNote = encode(value, json, notes, options)
  return json.text + ending(notes.text, rootNote)
}

/** What follows the value's JSON, given what `encode` noted. */
export function ending(notes: string, rootNote: string): string {
  const values = notes ? `{${notes.slice(1)}}` : rootNote
  return values ? `,"meta":{"values":${values},"v":1}}` : '}'
}
