import { AppError } from '@app/kit'
import { positionAt, type Source, type Span } from './source.js'

/** One mistake in a file. */
export interface Diagnostic {
  file: string
  line: number
  column: number
  message: string
  suggestion: string
  /** The line at fault, after the one before it, with the culprit underlined. */
  frame: string
}

export type Report = (span: Span, message: string, suggestion: string) => void

const maxDiagnostics = 100

/** Every mistake found in one run. The message is complete, so print it without a stack. */
export class WaspError extends AppError {
  readonly diagnostics: readonly Diagnostic[]

  constructor(diagnostics: readonly Diagnostic[]) {
    const count = diagnostics.length
    const total = `${count >= maxDiagnostics ? 'Stopped after' : 'Found'} ${count} problems.`
    super([...diagnostics.map(formatDiagnostic), ...(count > 1 ? [total] : [])].join('\n\n'))
    this.diagnostics = diagnostics
  }
}

/**
 * Collects the mistakes of one file; `sorted` gives them in the file's order. The report that reaches
 * the limit throws them all, which bounds the work that a file full of mistakes can cause.
 */
export function createReporter(source: Source): { report: Report; sorted(): Diagnostic[] } {
  const found = new Map<string, Diagnostic>()
  const sorted = () =>
    [...found.values()].sort(
      (a, b) => a.file.localeCompare(b.file, 'en') || a.line - b.line || a.column - b.column,
    )
  return {
    sorted,
    report(span, message, suggestion) {
      // In TypeScript, one expression may make many values, each with a mistake of its own.
      const key = span.origin ? `${span.origin.path}:${span.start}:${message}` : `${span.start}`
      if (found.has(key)) return
      found.set(key, diagnose(span.origin ?? source, span, message, suggestion))
      if (found.size >= maxDiagnostics) throw new WaspError(sorted())
    },
  }
}

export function diagnose(
  source: Source,
  span: Span,
  message: string,
  suggestion: string,
): Diagnostic {
  const { line, column } = positionAt(source.text, span.start)
  const frame = codeFrame(source.text, span, line, column)
  return { file: source.path, line, column, message: printable(message), suggestion, frame }
}

function formatDiagnostic({ file, line, column, message, frame, suggestion }: Diagnostic): string {
  return `${file}:${line}:${column}: ${message}\n${frame}\n  ${printable(suggestion)}`
}

const frameWidth = 100

function codeFrame(text: string, span: Span, line: number, column: number): string {
  const lines = text.split('\n', line)
  const skipped = column > frameWidth - 20 ? column - 40 : 0
  const characters = (number: number) =>
    Array.from(printable(lines[number - 1] ?? '')).slice(skipped, skipped + frameWidth)
  const gutter = (label: number | '') => `  ${String(label).padStart(String(line).length)} | `

  const shown = characters(line)
  const from = column - 1 - skipped
  const length = Array.from(text.slice(span.start, Math.min(span.end, span.start + 200))).length
  const padding = ' '.repeat(displayWidth(shown.slice(0, from)))
  const carets = '^'.repeat(Math.max(1, displayWidth(shown.slice(from, from + length))))
  return [
    ...(lines[line - 2]?.trim() ? [gutter(line - 1) + characters(line - 1).join('')] : []),
    gutter(line) + shown.join(''),
    gutter('') + padding + carets,
  ].join('\n')
}

const wide = /[\p{Emoji_Presentation}\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}\p{sc=Katakana}]/u

function displayWidth(characters: string[]): number {
  return characters.reduce((width, character) => width + (wide.test(character) ? 2 : 1), 0)
}

/** Keeps a file's control characters from reaching the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ')
}
