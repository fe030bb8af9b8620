import type { Cursor } from './cursor.js'
import type { Token } from './lexer.js'
import type { Span } from './source.js'
import { limits, type Entry, type Name, type Value } from './syntax.js'

type Closer = '}' | ']' | ')'

const isOpener = ({ type }: Token) => type === '{' || type === '[' || type === '('
const isCloser = ({ type }: Token) => type === '}' || type === ']' || type === ')'

export const spanOf = (first: Span, last: Span = first): Span => ({
  start: first.start,
  end: last.end,
})
export const nameOf = (token: Token): Name => ({ text: token.text, span: spanOf(token) })

/** `open` has the closers that enclosing values still wait for. */
export function parseValue(cursor: Cursor, open: readonly Closer[] = []): Value {
  const token = cursor.peek()
  const span = spanOf(token)
  if (isOpener(token)) return parseBrackets(cursor, open)
  if (isCloser(token) || cursor.atDeclaration() || [',', ':', '->', 'end'].includes(token.type)) {
    cursor.expected('a value', 'Write a string, a number, a name, an import, `{ }` or `[ ]`.')
    return { type: 'invalid', span }
  }
  const { type, text } = cursor.next()
  if (type === 'string') return { type, value: text, span }
  if (type === 'number' && Number.isFinite(Number(text))) return { type, value: Number(text), span }
  if (type === 'number') cursor.report(span, 'This number is too large.', 'Use a smaller one.')
  if (type === 'psl' || type === 'json') return { type, text, span }
  if (type !== 'word') return { type: 'invalid', span }
  if (text === 'true' || text === 'false') return { type: 'boolean', value: text === 'true', span }
  return text === 'import' ? parseImport(cursor, token) : { type: 'identifier', name: text, span }
}

function parseImport(cursor: Cursor, keyword: Token): Value {
  const isDefault = !cursor.take('{')
  const fail = (what: string, depth: number): Value => {
    cursor.expected(
      what,
      'Write `import Name from "@src/file"` or `import { name } from "@src/file"`.',
    )
    skipItem(cursor, depth)
    return { type: 'invalid', span: spanOf(keyword) }
  }
  const name = cursor.take('word')
  if (!name) return fail('the name to import', isDefault ? 0 : 1)
  if (!isDefault) {
    cursor.take(',')
    if (!cursor.take('}'))
      return fail('`}` after the one name', cursor.peek().text === 'from' ? 0 : 1)
  }
  if (cursor.peek().type !== 'word' || cursor.peek().text !== 'from') return fail('`from`', 0)
  cursor.next()
  const path = cursor.take('string')
  if (!path) return fail('a path in double quotes', 0)
  return {
    type: 'import',
    name: name.text,
    isDefault,
    path: path.text,
    span: spanOf(keyword, path),
  }
}

function parseBrackets(cursor: Cursor, open: readonly Closer[]): Value {
  const opener = cursor.next()
  if (open.length >= limits.depth) {
    const message = `Values are nested more than ${limits.depth} deep.`
    cursor.report(opener, message, 'No setting needs that: flatten this value.')
    skipItem(cursor, 1)
    return { type: 'invalid', span: spanOf(opener) }
  }
  if (opener.type === '{') {
    const entries = parseItems(cursor, opener, '}', open, parseEntry)
    return { type: 'dict', entries, span: spanOf(opener, cursor.previous()) }
  }
  const type = opener.type === '[' ? 'list' : 'tuple'
  const items = parseItems(cursor, opener, type === 'list' ? ']' : ')', open, parseValue)
  return { type, items, span: spanOf(opener, cursor.previous()) }
}

function parseEntry(cursor: Cursor, open: readonly Closer[]): Entry | undefined {
  const quoted = cursor.peek().type === 'string' && cursor.peek(1).type === ':'
  if (quoted) cursor.report(cursor.peek(), 'A key has no quotes.', 'Remove the quotes.')
  const key = quoted ? cursor.next() : cursor.take('word')
  if (!key) {
    cursor.expected('a key', 'Write entries as `key: value`, with one comma after each.')
    skipItem(cursor, 0)
    return undefined
  }
  if (!cursor.take(':'))
    cursor.expected(`\`:\` after \`${key.text}\``, `Write \`${key.text}: value\`.`)
  return { key: nameOf(key), value: parseValue(cursor, open) }
}

function parseItems<Item>(
  cursor: Cursor,
  opener: Token,
  closer: Closer,
  outer: readonly Closer[],
  parseItem: (cursor: Cursor, open: readonly Closer[]) => Item | undefined,
): Item[] {
  const open = [...outer, closer]
  const items: Item[] = []
  while (!cursor.take(closer)) {
    const token = cursor.peek()
    // A key inside a list means that the list was left open.
    const atKey = closer !== '}' && token.type === 'word' && cursor.peek(1).type === ':'
    if (atKey || isCloser(token) || token.type === 'end' || cursor.atDeclaration()) {
      if (cursor.previous().type !== 'invalid') {
        cursor.report(opener, `This \`${opener.text}\` is never closed.`, `Add \`${closer}\`.`)
      }
      if (isCloser(token) && !outer.includes(token.type as Closer)) cursor.next()
      break
    }
    const item = parseItem(cursor, open)
    if (item) items.push(item)
    if (cursor.take(',')) continue
    const after = cursor.peek()
    if (isCloser(after) || after.type === 'end' || cursor.atDeclaration()) continue
    if (after === token) cursor.next()
    else if (!['invalid', ','].includes(cursor.previous().type)) {
      cursor.expected(`\`,\` or \`${closer}\``, 'Add a comma after the value before it.')
    }
  }
  return items
}

/** Moves to the comma or the closer that ends the current item, `depth` brackets out. */
function skipItem(cursor: Cursor, depth: number): void {
  while (cursor.peek().type !== 'end' && !cursor.atDeclaration()) {
    const token = cursor.peek()
    if (depth === 0 && (token.type === ',' || isCloser(token))) return
    depth += isOpener(token) ? 1 : isCloser(token) ? -1 : 0
    cursor.next()
  }
}
