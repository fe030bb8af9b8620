import { tryDecodeText } from '@app/kit'
import { diagnose, WaspError } from './diagnostic.js'
import type { Source } from './source.js'

/** Decodes a spec or a schema. A legacy code page is refused, as it could only be guessed. */
export function decodeSource(path: string, bytes: Uint8Array): Source {
  const text = tryDecodeText(bytes)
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
