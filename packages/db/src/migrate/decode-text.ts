import { isUtf8 } from 'node:buffer'
import { userError } from './user-error.js'

/** The text of a file saved as UTF-8 or UTF-16, without its byte-order mark. */
export function decodeText(bytes: Buffer, file: string): string {
  const [first, second] = bytes
  // Schemas and SQL start with an ASCII character, so a zero byte shows UTF-16 that has no mark.
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0)
  const bigEndian = (first === 0xfe && second === 0xff) || first === 0
  if (littleEndian || bigEndian) {
    const even = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)))
    const text = (bigEndian ? even.swap16() : even).toString('utf16le')
    if (even.length === bytes.length && !text.includes('\0')) return text.replace(/^\uFEFF/, '')
  } else if (isUtf8(bytes) && !bytes.includes(0)) {
    return bytes.toString('utf8').replace(/^\uFEFF/, '')
  }
  const lines = bytes.toString('utf8').split('\n')
  const line = lines.findIndex((text) => text.includes('\uFFFD') || text.includes('\0')) + 1
  throw userError(`${file}:${line} is neither UTF-8 nor UTF-16 text. Save the file as UTF-8.`)
}
