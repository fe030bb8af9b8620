import type { Report } from './diagnostic.js'

const simpleEscapes: Record<string, string> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  '"': '"',
  "'": "'",
  '\\': '\\',
  '/': '/',
  '&': '',
}

// Wasp read its strings as Haskell does, where \233, \xe9 and \o351 are all "é".
const escape = /\\(?:u\{([\da-f]+)\}|u([\da-f]{4})|x([\da-f]+)|o([0-7]+)|(\d+)|([^]))/giu

/** The value of a string literal whose body, between the quotes, starts at `offset`. */
export function unescape(body: string, offset: number, report: Report): string {
  return body.replace(escape, (whole: string, ...groups: (string | undefined)[]) => {
    const [braced, unit, hex, octal, decimal, letter] = groups
    const digits = braced ?? unit ?? hex ?? octal ?? decimal
    const code = digits ? parseInt(digits, octal ? 8 : decimal ? 10 : 16) : Infinity
    if (code <= 0x10ffff) return String.fromCodePoint(code)
    if (letter && letter in simpleEscapes) return simpleEscapes[letter]!
    const start = offset + Number(groups[6])
    report(
      { start, end: start + whole.length },
      `\`${whole.slice(0, 20)}\` is not an escape.`,
      'For a backslash, write `\\\\`.',
    )
    return whole
  })
}
