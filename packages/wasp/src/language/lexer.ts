import type { Report } from './diagnostic.js'
import type { Span } from './source.js'
import { unescape } from './string-literal.js'

type Punctuation = '{' | '}' | '[' | ']' | '(' | ')' | ',' | ':' | '->'

export interface Token extends Span {
  type: Punctuation | 'word' | 'string' | 'number' | 'psl' | 'json' | 'invalid' | 'end'
  /** A string's value, a block's body, or else the token as written. */
  text: string
}

const patterns = {
  blank: /\s+|\/\/[^\n]*/y,
  block: /\{=(psl|json|\w*)/y,
  punctuation: /->|[{}[\](),:]/y,
  number: /-?\d+(?:\.\d+)?(?:e[+-]?\d+)?/iy,
  word: /[\p{ID_Start}_][\p{ID_Continue}]*/uy,
  stray: /[^\s\w{}[\](),:"'`“‘/]+|[^]/uy,
}

const closingQuotes: Record<string, string> = { '"': '"', "'": "'", '`': '`', '“': '”', '‘': '’' }

/** What cannot be read is reported, and left out or marked `invalid`. */
export function tokenize(text: string, report: Report): Token[] {
  const tokens: Token[] = []
  let at = 0

  function match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at
    return pattern.exec(text)
  }

  function push(type: Token['type'], end: number, value = text.slice(at, end)): void {
    tokens.push({ type, text: value, start: at, end })
    at = end
  }

  function skipComment(): void {
    const close = text.indexOf('*/', at + 2)
    if (close === -1) {
      report({ start: at, end: at + 2 }, 'This comment never ends.', 'Close it with `*/`.')
    }
    at = close === -1 ? text.length : close + 2
  }

  function readBlock(tag: string): void {
    const opener = { start: at, end: at + 2 + tag.length }
    const close = text.indexOf(`${tag}=}`, opener.end)
    const body = text.slice(opener.end, close === -1 ? undefined : close)
    // Without its closer, a block runs into the next one of its kind: stop at that declaration.
    const next = /^[a-z]\w* +\w+ *\{/m.exec(close === -1 || body.includes(`{=${tag}`) ? body : '')
    if (close === -1 || (next && tag === 'psl')) {
      report(opener, `This \`{=${tag}\` block never ends.`, `Close it with \`${tag}=}\`.`)
      return push('invalid', next ? opener.end + next.index : text.length)
    }
    const end = close + tag.length + 2
    if (tag === 'psl' || tag === 'json') return push(tag, end, body)
    report(
      opener,
      `There is no \`{=${tag}\` block.`,
      'Use `{=psl ... psl=}` or `{=json ... json=}`.',
    )
    push('invalid', end)
  }

  function readString(quote: string, closer: string): void {
    let end = at + 1
    while (end < text.length && text[end] !== closer && text[end] !== '\n') {
      end += text[end] === '\\' && text[end + 1] !== '\n' ? 2 : 1
    }
    if (text[end] !== closer) {
      end = Math.min(end, text.length)
      const fix = 'Close it with `"` on the same line. For a line break, write `\\n`.'
      report({ start: at, end }, 'This string never ends.', fix)
      return push('invalid', end)
    }
    if (quote !== '"') {
      const span = { start: at, end: end + 1 }
      report(
        span,
        'A string needs straight double quotes.',
        `Write "..." for ${quote}...${closer}.`,
      )
    }
    push('string', end + 1, unescape(text.slice(at + 1, end), at + 1, report))
  }

  while (at < text.length) {
    const first = text[at]!
    let found: RegExpExecArray | null
    if ((found = match(patterns.blank))) at += found[0].length
    else if (text.startsWith('/*', at)) skipComment()
    else if ((found = match(patterns.block))) readBlock(found[1]!)
    else if (first in closingQuotes) readString(first, closingQuotes[first]!)
    else if ((found = match(patterns.punctuation))) {
      push(found[0] as Punctuation, at + found[0].length)
    } else if ((found = match(patterns.number))) push('number', at + found[0].length)
    else if ((found = match(patterns.word))) push('word', at + found[0].length)
    else {
      const stray = match(patterns.stray)![0]
      const span = { start: at, end: at + stray.length }
      report(
        span,
        `${describeStray(stray)} does not belong here.`,
        strayFixes[first] ?? 'Remove it.',
      )
      if (first === '=') push(':', span.end)
      else if (first === '#') at = (text.indexOf('\n', at) + 1 || text.length + 1) - 1
      else at = span.end
    }
  }
  push('end', at)
  return tokens
}

const strayFixes: Record<string, string> = {
  '=': 'Put `:` between a key and its value.',
  ';': 'Remove it. Entries are separated by commas, and declarations by nothing.',
  '#': 'Start a comment with `//`.',
}

function describeStray(stray: string): string {
  const code = stray.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')
  return /^\p{C}/u.test(stray) ? `The invisible character U+${code}` : `\`${stray.slice(0, 20)}\``
}
