import { encode, type Draft } from './encode.js'
import type { WireOptions } from './format.js'
import { quotedDate } from './iso-date.js'
import { ending } from './serialize.js'

// V8 maps fresh memory for every string over 128 kB, and one that is still being built is a tree of
// its parts, which each garbage collection must copy. Both cost more than the encoding itself.
const PIECE_LENGTH = 32_768

/** Superjson text in pieces of a moderate length, to be sent one after another. */
export function serializeInPieces(value: unknown, options?: WireOptions): string[] {
  const json = { text: '{"json":' }
  const notes = { text: '' }
  const jsonPieces: string[] = []
  const notePieces: string[] = []
  const rootNote = encode(value, json, notes, options, quotedDate, () => {
    setAside(json, jsonPieces)
    setAside(notes, notePieces)
  })
  if (notePieces.length === 0) {
    jsonPieces.push(json.text + ending(notes.text, rootNote))
    return jsonPieces
  }

  notePieces[0] = `,"meta":{"values":{${notePieces[0]!.slice(1)}`
  return [...jsonPieces, json.text, ...notePieces, `${notes.text}},"v":1}}`]
}

function setAside(draft: Draft, pieces: string[]): void {
  if (draft.text.length < PIECE_LENGTH) return
  // Measuring it makes V8 join the parts now, while they are young.
  Buffer.byteLength(draft.text)
  pieces.push(draft.text)
  draft.text = ''
}

/**
 * Writes a value as superjson text, with speed-ups that are not worth their bytes in a browser.
 * A cycle or an unsupported value throws a TypeError that gives its path.
 *
 * @example
 * res.end(serialize({ at: new Date() }))
 */
export function serializeOnServer(value: unknown, options?: WireOptions): string {
  return serializeInPieces(value, options).join('')
}
