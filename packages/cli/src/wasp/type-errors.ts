// Wasp's build was often laxer than its editor, and our types are tighter than Wasp's in places.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Note } from '@app/wasp'

type Check = () => Promise<Note[]>
type Settings = Record<string, boolean>

/** From the strictest down. Code may hold under only one of the last two. */
const strictness: Settings[] = [
  { strict: true },
  { strict: true, noImplicitAny: false, useUnknownInCatchVariables: false },
  { strict: false, strictNullChecks: true },
  { strict: false, strictNullChecks: false },
]

/** Leaves tsconfig.json with the strictest settings under which the code has its fewest errors. */
export async function chooseStrictness(root: string, check: Check): Promise<Note[]> {
  const tsconfig = join(root, 'tsconfig.json')
  const text = readFileSync(tsconfig, 'utf8')
  function apply(settings: Settings): void {
    const lines = Object.entries(settings).map(([key, value]) => `    "${key}": ${value},\n`)
    const written = /(^ *"(strict\w*|noImplicitAny|useUnknown\w+)": \w+,\n)+/m
    writeFileSync(tsconfig, text.replace(written, lines.join('')))
  }

  let best: { settings: Settings; errors: Note[] } | undefined
  for (const settings of strictness) {
    apply(settings)
    const errors = await check()
    if (!best || errors.length < best.errors.length) best = { settings, errors }
    if (errors.length === 0) break
  }
  apply(best!.settings)
  return best!.errors
}

/** More than this is no longer a list of places to look at, and the marks would be clutter. */
const maxMarks = 40
const mark = '@ts-expect-error Found by `app import`.'

/**
 * Puts `@ts-expect-error` above each error, so that the build can go on checking all the rest.
 * False, with nothing changed, if the check does not pass even so.
 */
export async function markErrors(root: string, errors: Note[], check: Check): Promise<boolean> {
  const files = [...new Set(errors.map(({ file }) => file))]
  if (errors.length > maxMarks || files.some((file) => !/^(src\/.*|app)\.[cm]?tsx?$/.test(file)))
    return false
  const originals = new Map(files.map((file) => [file, readFileSync(join(root, file), 'utf8')]))

  /** Among JSX's children, `//` is text and marks nothing, which is how such a place shows. */
  function write(inJsx: readonly Note[]): void {
    for (const [file, text] of originals) {
      const isAt = (notes: readonly Note[], line: number) =>
        notes.some((it) => it.file === file && it.line === line)
      const newline = text.includes('\r\n') ? '\r\n' : '\n'
      const lines = text.split('\n').map((line, index) => {
        if (!isAt(errors, index + 1)) return line
        // Before a line of text, the braces would change the spaces that JSX makes of line breaks.
        const isChild =
          /^\s*[<{]/.test(line) && isAt(inJsx, lineAfterMarks(errors, file, index + 1))
        return `${/^[ \t]*/.exec(line)![0]}${isChild ? `{/* ${mark} */}` : `// ${mark}`}${newline}${line}`
      })
      writeFileSync(join(root, file), lines.join('\n'))
    }
  }

  write([])
  let left = await check()
  if (left.length > 0) {
    write(left)
    left = await check()
  }
  if (left.length === 0) return true
  for (const [file, text] of originals) writeFileSync(join(root, file), text)
  return false
}

/** Where a line of a file is once its errors are marked. */
export function lineAfterMarks(errors: readonly Note[], file: string, line: number): number {
  const above = errors.filter((it) => it.file === file && it.line <= line)
  return line + new Set(above.map((it) => it.line)).size
}
