/** Where something is in the text that was read. `end` is just past it. */
interface Span {
  line: number
  start: number
  end: number
}

/** One line of a block, as tokens. A string token keeps its quotes. */
export interface SchemaStatement extends Span {
  tokens: string[]
}

/** A top-level `keyword Name { ... }`. */
export interface SchemaBlock extends Span {
  keyword: string
  name: string
  statements: SchemaStatement[]
  /** The `///` lines above it, without their slashes. */
  documentation: string[]
  /** Just past its `{`. */
  bodyStart: number
}

export interface SchemaFlaw {
  line: number
  message: string
}

const TOKEN =
  /\/\/.*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\r\n]|\\.)*"|@{0,2}[\p{L}\p{N}_.-]+|\r\n?|\n|\S/gu
const LINE_BREAK = /\r\n?|\n/g

/**
 * Splits a Prisma schema into blocks and statements, without its comments. It stops at the first
 * `flaw`, and gives the blocks before that.
 */
export function scanSchema(text: string): { blocks: SchemaBlock[]; flaw?: SchemaFlaw } {
  const blocks: SchemaBlock[] = []
  let block: SchemaBlock | undefined
  let statement: SchemaStatement | undefined
  let documentation: string[] = []
  let line = 1
  let depth = 0
  const stop = (message: string, at = line) => ({ blocks, flaw: { line: at, message } })
  const unclosed = ({ keyword, name, line: at }: SchemaBlock) =>
    stop(`The ${keyword} ${name} is not closed. Add the missing }.`, at)

  for (const { 0: token, index: start } of text.matchAll(TOKEN)) {
    const end = start + token.length
    if (token[0] === '\n' || token[0] === '\r') {
      line++
      if (depth === 0) statement = undefined
    } else if (token.startsWith('/*')) {
      line += token.match(LINE_BREAK)?.length ?? 0
    } else if (token.startsWith('//')) {
      if (!block && token.startsWith('///')) documentation.push(token.slice(3).trim())
    } else if (token === '"') {
      return stop('A string is not closed. Add the missing ".')
    } else if (token === '{' && depth === 0) {
      if (block) return unclosed(block)
      const [keyword, name, extra] = statement?.tokens ?? []
      if (!statement || !keyword || !name || extra) {
        return stop('A block starts with its kind and its name, as in `model Task {`.')
      }
      const span = { line, start: statement.start, bodyStart: end, end }
      block = { keyword, name, statements: [], documentation, ...span }
      documentation = []
      statement = undefined
    } else if (token === '}' && depth === 0) {
      if (!block) return stop('This } closes nothing. Remove it.')
      blocks.push({ ...block, end })
      block = statement = undefined
    } else {
      if (token === '(' || token === '[') depth++
      if ((token === ')' || token === ']') && --depth < 0) {
        return stop(`This ${token} closes nothing. Remove it.`)
      }
      if (!statement) {
        statement = { tokens: [], line, start, end }
        block?.statements.push(statement)
      }
      statement.tokens.push(token)
      statement.end = end
    }
  }
  if (depth > 0) return stop('A bracket is not closed. Close it.', statement?.line)
  return block ? unclosed(block) : { blocks }
}

/** The tokens after the `=` of a setting in a datasource or generator block. */
export function settingOf(block: SchemaBlock | undefined, name: string): string[] | undefined {
  return block?.statements.find(({ tokens }) => tokens[0] === name)?.tokens.slice(2)
}

/** A field or an enum's value, as against an attribute of the whole block. */
export function isMember({ tokens }: SchemaStatement): boolean {
  return !tokens[0]!.startsWith('@@')
}
