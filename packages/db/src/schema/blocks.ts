import { userError } from '../errors.js'

/** One line of a block, as tokens. A string token keeps its quotes. */
export interface Statement {
  tokens: string[]
  line: number
}

/** A top-level `keyword Name { ... }`. */
export interface Block {
  keyword: string
  name: string
  statements: Statement[]
  /** The `///` lines above it, without their slashes. */
  documentation: string[]
  line: number
}

const TOKEN = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.)*"|@{0,2}[\p{L}\p{N}_.-]+|\n|\S/gu

export function schemaError(line: number, message: string): Error {
  return userError(`Cannot read schema.prisma:${line}. ${message}`)
}

/** Splits a Prisma schema into blocks and statements, without its comments. */
export function readBlocks(text: string): Block[] {
  const blocks: Block[] = []
  let block: Block | undefined
  let statement: Statement | undefined
  let line = 1
  let depth = 0
  let documentation: string[] = []

  for (const [token] of text.replace(/\r\n?/g, '\n').matchAll(TOKEN)) {
    if (token === '\n') {
      line++
      if (depth === 0) statement = undefined
    } else if (token.startsWith('/*')) {
      line += token.split('\n').length - 1
    } else if (token.startsWith('//')) {
      if (!block && token.startsWith('///')) documentation.push(token.slice(3).trim())
    } else if (token === '"') {
      throw schemaError(line, 'A string is not closed. Add the missing ".')
    } else if (token === '{' && depth === 0) {
      if (block) throw unclosed(block)
      const [keyword, name, extra] = statement?.tokens ?? []
      if (!keyword || !name || extra) {
        throw schemaError(line, 'A block starts with its kind and its name, as in `model Task {`.')
      }
      block = { keyword, name, statements: [], documentation, line }
      documentation = []
      blocks.push(block)
      statement = undefined
    } else if (token === '}' && depth === 0) {
      if (!block) throw schemaError(line, 'This } closes nothing. Remove it.')
      block = statement = undefined
    } else {
      if (token === '(' || token === '[') depth++
      if ((token === ')' || token === ']') && --depth < 0) {
        throw schemaError(line, `This ${token} closes nothing. Remove it.`)
      }
      if (!statement) {
        statement = { tokens: [], line }
        block?.statements.push(statement)
      }
      statement.tokens.push(token)
    }
  }
  if (depth > 0) throw schemaError(statement?.line ?? line, 'A bracket is not closed. Close it.')
  if (block) throw unclosed(block)
  return blocks
}

function unclosed({ keyword, name, line }: Block): Error {
  return schemaError(line, `The ${keyword} ${name} is not closed. Add the missing }.`)
}
