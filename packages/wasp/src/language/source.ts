/** A decoded file. `path` is as messages show it; `text` has `\n` line ends and no BOM. */
export interface Source {
  path: string
  text: string
}

/** Offsets into a source's text. */
export interface Span {
  start: number
  end: number
  /** Set in a TypeScript spec, which may be many files. Otherwise the span is in main.wasp. */
  origin?: Source
}

export interface Position {
  line: number
  /** Counted in characters, so an emoji is one column. */
  column: number
}

export function positionAt(text: string, offset: number): Position {
  let line = 1
  let lineStart = 0
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) {
    line++
    lineStart = at + 1
  }
  return { line, column: Array.from(text.slice(lineStart, offset)).length + 1 }
}
