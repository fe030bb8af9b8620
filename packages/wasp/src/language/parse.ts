import { createCursor, type Cursor } from './cursor.js'
import type { Report } from './diagnostic.js'
import { tokenize } from './lexer.js'
import { nameOf, parseValue, spanOf } from './parse-value.js'
import { appParts, limits, type Declaration } from './syntax.js'

const form = 'A declaration reads `kind name value`, as in `page Home { ... }`.'

/** Reads as many declarations as it can, reporting each mistake and going on after it. */
export function parse(text: string, report: Report): Declaration[] {
  if (text.length > limits.characters) {
    const message = `This file is longer than ${limits.characters.toLocaleString('en')} characters.`
    report({ start: 0, end: 1 }, message, 'Move data out of it and into source files.')
    return []
  }
  const cursor = createCursor(tokenize(text, report), report)
  const declarations: Declaration[] = []
  while (cursor.peek().type !== 'end') {
    const declaration = parseDeclaration(cursor)
    if (declaration) declarations.push(declaration)
    else while (cursor.peek().type !== 'end' && !cursor.atDeclaration()) cursor.next()
  }
  return declarations
}

function parseDeclaration(cursor: Cursor): Declaration | undefined {
  const first = cursor.take('word')
  if (!first) {
    cursor.expected('a declaration', cursor.peek().type === ',' ? 'Remove the comma.' : form)
    return undefined
  }
  const kind = nameOf(first)
  if (kind.text === 'route' && cursor.peek().type === 'string') return parseArrowRoute(cursor, kind)
  const name = cursor.take('word')
  if (name) return { kind, name: nameOf(name), value: parseValue(cursor) }
  if (appParts.includes(kind.text)) return { kind, value: parseValue(cursor) }
  cursor.expected(`a name after \`${kind.text}\``, form)
  return undefined
}

function parseArrowRoute(cursor: Cursor, kind: Declaration['kind']): Declaration | undefined {
  const path = cursor.next()
  const arrow = cursor.take('->')
  const keyword = arrow && cursor.peek().text === 'page' ? cursor.take('word') : undefined
  const page = keyword && cursor.take('word')
  if (!page) {
    cursor.expected('`-> page Name`', 'Write `route "/" -> page Main`.')
    return undefined
  }
  const entries = [
    {
      key: { text: 'path', span: spanOf(path) },
      value: { type: 'string', value: path.text, span: spanOf(path) } as const,
    },
    {
      key: { text: 'to', span: spanOf(page) },
      value: { type: 'identifier', name: page.text, span: spanOf(page) } as const,
    },
  ]
  return { kind, value: { type: 'dict', entries, span: spanOf(path, page) } }
}
