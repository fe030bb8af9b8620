import type { Report } from './diagnostic.js'
import type { Token } from './lexer.js'
import { declarationKinds } from './syntax.js'

/** A place in the tokens, shared by the parsers of declarations and of values. */
export interface Cursor {
  report: Report
  peek(ahead?: number): Token
  previous(): Token
  next(): Token
  take(type: Token['type']): Token | undefined
  /** Reports the current token, unless the lexer has done so. */
  expected(what: string, suggestion: string): void
  /** True where a declaration surely begins, even inside brackets that were left open. */
  atDeclaration(): boolean
}

const kinds: readonly string[] = declarationKinds

export function createCursor(tokens: readonly Token[], report: Report): Cursor {
  let index = 0
  const peek = (ahead = 0) => tokens[Math.min(index + ahead, tokens.length - 1)]!
  const next = () => tokens[index < tokens.length - 1 ? index++ : index]!
  return {
    report,
    peek,
    next,
    previous: () => tokens[Math.max(0, index - 1)]!,
    take: (type) => (peek().type === type ? next() : undefined),
    expected(what, suggestion) {
      const token = peek()
      if (token.type === 'invalid') return
      report(token, `Expected ${what}, but found ${describe(token)}.`, suggestion)
    },
    atDeclaration() {
      if (peek().type !== 'word' || !kinds.includes(peek().text)) return false
      if (peek(1).type === 'string') return peek(2).type === '->'
      return peek(1).type === 'word' && ['{', 'psl', 'invalid'].includes(peek(2).type)
    },
  }
}

function describe({ type, text }: Token): string {
  if (type === 'end') return 'the end of the file'
  if (type === 'string' || type === 'number') return `a ${type}`
  if (type === 'psl' || type === 'json') return `a ${type} block`
  return `\`${text.slice(0, 40)}\``
}
