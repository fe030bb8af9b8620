import type { Provider } from '../../schema/types.js'

export interface Statement {
  /** From the first token up to, and without, the semicolon. */
  text: string
  /** Where `text` starts in the script. */
  offset: number
  line: number
  /**
   * The tokens joined by single spaces, for matching: keywords in capitals, quoted names as they
   * are, no comments, and every string literal as `''`.
   */
  shape: string
}

const WORD = String.raw`[\w\u0080-\uFFFF][\w$\u0080-\uFFFF]*`
const QUOTED = String.raw`'[^']*(?:''[^']*)*'|"[^"]*(?:""[^"]*)*"`
const TOKEN: Record<Provider, RegExp> = {
  sqlite: new RegExp(
    String.raw`\s+|--[^\n]*|/\*|${QUOTED}|\x60[^\x60]*\x60|\[[^\]]*\]|${WORD}|[^]`,
    'y',
  ),
  postgresql: new RegExp(
    String.raw`\s+|--[^\n]*|/\*|[eE]'[^'\\]*(?:(?:\\[^]|'')[^'\\]*)*'|${QUOTED}|\$(?:[a-zA-Z_]\w*)?\$|${WORD}|[^]`,
    'y',
  ),
}

/** Splits a script at the semicolons that end statements, as the database itself would. */
export function splitStatements(sql: string, provider: Provider): Statement[] {
  const statements: Statement[] = []
  let tokens: string[] = []
  let offset = 0
  let last = 0
  let line = 1
  let depth = 0

  const finish = (): void => {
    if (tokens.length > 0) {
      statements.push({ text: sql.slice(offset, last), offset, line, shape: tokens.join(' ') })
    }
    tokens = []
    depth = 0
  }

  for (let start = 0, end = 0; start < sql.length; start = end) {
    end = endOfToken(sql, start, provider)
    const raw = sql.slice(start, end)
    if (/^(\s|--|\/\*)/.test(raw)) continue
    if (raw === ';' && depth <= 0 && !isInsideBody(tokens, provider)) {
      finish()
      continue
    }
    if (tokens.length === 0) {
      line += sql.slice(offset, start).split('\n').length - 1
      offset = start
    }
    if (raw === '(') depth++
    if (raw === ')') depth--
    tokens.push(/^([eE]?'|\$.)/s.test(raw) ? "''" : raw.startsWith('"') ? raw : raw.toUpperCase())
    last = end
  }
  finish()
  return statements
}

function endOfToken(sql: string, start: number, provider: Provider): number {
  const pattern = TOKEN[provider]
  pattern.lastIndex = start
  const token = pattern.exec(sql)![0]
  const end = start + token.length
  if (token === '/*') return endOfComment(sql, end, provider === 'postgresql')
  if (token.length > 1 && token.startsWith('$')) {
    const close = sql.indexOf(token, end)
    return close < 0 ? sql.length : close + token.length
  }
  return end
}

function endOfComment(sql: string, from: number, nests: boolean): number {
  const marks = nests ? /\/\*|\*\//g : /\*\//g
  marks.lastIndex = from
  for (let depth = 1; depth > 0;) {
    const mark = marks.exec(sql)
    if (!mark) return sql.length
    depth += mark[0] === '/*' ? 1 : -1
  }
  return marks.lastIndex
}

/** The body of a SQLite trigger, or of a `BEGIN ATOMIC` function, runs until `; END`. */
function isInsideBody(tokens: readonly string[], provider: Provider): boolean {
  if (tokens[0] !== 'CREATE') return false
  const hasBody =
    provider === 'sqlite'
      ? /^CREATE (TEMP |TEMPORARY )?TRIGGER /.test(tokens.slice(0, 4).join(' '))
      : tokens.some((token, index) => token === 'ATOMIC' && tokens[index - 1] === 'BEGIN')
  return hasBody && !/^(;|ATOMIC) END$/.test(tokens.slice(-2).join(' '))
}
