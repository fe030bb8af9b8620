import { AppError } from '../terminal/errors.js'

const assignment = /^\s*(?:export\s+)?([A-Za-z_][\w.-]*)\s*=(.*)$/s
const blankOrComment = /^\s*(?:#|$)/
const escapes: Record<string, string> = { n: '\n', r: '\r', '"': '"' }

/**
 * Reads `NAME=value` lines. Nothing is expanded, so a `$` in a password stays. Errors name the
 * line but never quote it, since it may hold a secret.
 */
export function parseEnv(
  text: string,
  file: string,
  warn: (message: string) => void = () => {},
): Map<string, string> {
  const variables = new Map<string, string>()
  const lines = text.split(/\r\n|\r|\n/)
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? ''
    if (blankOrComment.test(line)) continue
    const where = `${file}:${index + 1}`
    const [, name, rest] = assignment.exec(line) ?? []
    if (name === undefined || rest === undefined) {
      throw new AppError(
        `${where} is not of the form NAME=value. Begin a comment with #, and put quotes around a value of several lines.`,
      )
    }
    const read = /^\s*["'`]/.test(rest)
      ? readQuoted([rest.trimStart(), ...lines.slice(index + 1)].join('\n'))
      : { value: withoutComment(rest).trim(), extraLines: 0 }
    if (!read) {
      throw new AppError(
        `${where}: the value of ${name} opens a quote that does not close at the end of a line. Close it, or put the other kind of quotes around the whole value.`,
      )
    }
    if (!/^\s*'/.test(rest) && expectsExpansion(read.value, variables)) {
      warn(
        `${where}: ${name} refers to another variable, but nothing is expanded, so the $ and the name stay in its value. Write the value out, or put it in single quotes if that is what you mean.`,
      )
    }
    variables.set(name, read.value)
    index += read.extraLines
  }
  return variables
}

/** `$NAME` with no braces is as likely to be part of a password, unless that variable exists. */
function expectsExpansion(value: string, earlier: Map<string, string>): boolean {
  return [...value.matchAll(/\$\{[A-Za-z_][^}]*\}|\$([A-Za-z]\w+)/g)].some(
    ([, bare]) => bare === undefined || earlier.has(bare) || Object.hasOwn(process.env, bare),
  )
}

/** A `#` begins a comment only after a space, and not inside the strings of a JSON value. */
function withoutComment(value: string): string {
  const token = /^\s*[[{]/.test(value) ? /"(?:[^"\\]|\\.)*"|\s#/g : /\s#/g
  for (const match of value.matchAll(token)) {
    if (!match[0].startsWith('"')) return value.slice(0, match.index)
  }
  return value
}

/**
 * The closing quote is one that ends its line. Other quotes are kept, as in `"{"a":1}"`, but only
 * in a value of one line: otherwise a forgotten quote would swallow the variables after it.
 */
function readQuoted(text: string): { value: string; extraLines: number } | undefined {
  const quote = text.charAt(0)
  const endOfLine = /[^\S\n]*(?:\n|$)|[^\S\n]+#/y
  let hasInnerQuote = false
  let beforeHash: { value: string; extraLines: number } | undefined
  for (let at = text.indexOf(quote, 1); at > 0; at = text.indexOf(quote, at + 1)) {
    const raw = text.slice(1, at)
    const extraLines = raw.split('\n').length - 1
    if (hasInnerQuote && extraLines > 0) break
    // A Windows path may end in a backslash, which escapes nothing.
    const isPath = extraLines === 0 && /^[a-z]:\\/i.test(raw)
    if (quote === '"' && raw.endsWith('\\') && !isPath) continue
    endOfLine.lastIndex = at + 1
    const read = { value: quote === '"' && !isPath ? unescape(raw) : raw, extraLines }
    if (endOfLine.test(text)) return read
    // In `"q"#note` a comment follows. In `"a"#b"` or `"["#fff"]"`, a later quote closes the value.
    if (text[at + 1] === '#') {
      beforeHash ??= read
      const quotesLeft = (text.slice(at + 1).split('\n', 1)[0] ?? '').split(quote).length - 1
      if (quotesLeft % 2 === 0 && !hasInnerQuote && !/^[[{]/.test(raw)) return read
    }
    hasInnerQuote = true
  }
  return beforeHash
}

function unescape(text: string): string {
  return text.replace(/\\(.)/g, (typed, next: string) => escapes[next] ?? typed)
}
