import { AppError } from '../terminal/errors.js'

/** Decodes UTF-8 or UTF-16, and refuses to guess at a legacy code page. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const encoding = detectEncoding(bytes)
  const text = new TextDecoder(encoding).decode(bytes)
  if (isValid(bytes, encoding) && !text.includes('\0')) return text
  const damage = [text.indexOf('\uFFFD'), text.indexOf('\0')].filter((index) => index >= 0)
  const line = text.slice(0, Math.min(...damage)).split('\n').length
  throw new AppError(`${file}:${line} is not UTF-8 or UTF-16 text. Save the file as UTF-8.`)
}

/** Without a byte-order mark, the zero byte of the first character, which is ASCII, tells. */
function detectEncoding([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be'
  return 'utf-8'
}

function isValid(bytes: Uint8Array, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes)
    return true
  } catch {
    return false
  }
}
