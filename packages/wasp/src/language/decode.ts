import { diagnose, WaspError } from './diagnostic.js'
import type { Source } from './source.js'

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. Line ends are left as they are. */
export function decodeText(bytes: Uint8Array): string | undefined {
  try {
    // Tools that join or re-save files can leave a second mark behind the one the decoder takes.
    const text = new TextDecoder(detectEncoding(bytes), { fatal: true }).decode(bytes)
    return text.includes('\0') && bytes[2] === 0 && (bytes[1] === 0 || bytes[3] === 0)
      ? undefined // UTF-32
      : text.replace(/^\uFEFF+/, '')
  } catch {
    return undefined
  }
}

/** Decodes a spec or a schema. A legacy code page is refused, as it could only be guessed. */
export function decodeSource(path: string, bytes: Uint8Array): Source {
  const text = decodeText(bytes)
  // DOS tools end a file with Ctrl-Z.
  if (text !== undefined) return { path, text: withUnixLines(text.replace(endOfFileMark, '')) }

  const lossy = withUnixLines(new TextDecoder().decode(bytes)).replaceAll('\0', '')
  const start = Math.max(0, lossy.indexOf('\uFFFD'))
  throw new WaspError([
    diagnose(
      { path, text: lossy },
      { start, end: start + 1 },
      'This file is not in UTF-8 or UTF-16.',
      'Save it as UTF-8.',
    ),
  ])
}

const endOfFileMark = new RegExp(`${String.fromCharCode(26)}$`)

function withUnixLines(text: string): string {
  return text.replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)))
}

function detectEncoding([first, second]: Uint8Array): string {
  // Without a mark, UTF-16 shows by the zero half of its first character, which is ASCII.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be'
  return 'utf-8'
}
