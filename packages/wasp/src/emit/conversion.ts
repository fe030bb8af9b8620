import { printable } from '../language/diagnostic.js'
import { positionAt, type Span } from '../language/source.js'
import type { WaspProject } from '../project/read-project.js'
import { packageOf } from '../script/specifier.js'
import { specifierOf, type Layout } from './layout.js'

/** Something that needs a person. `file` is in the new project, unless it is the spec itself. */
export interface Note {
  file: string
  line: number
  message: string
}

/** A module to import from: a package, one of our files, or a stand-in for a part of Wasp. */
export type Module = string | { file: string } | { compat: string }

/** What the steps of one conversion share. */
export interface Conversion {
  project: WaspProject
  layout: Layout
  notes: Note[]
  /** The packages that the resulting code imports. */
  packages: Set<string>
  /** Our files that it imports, the stand-ins among them. */
  imported: Set<string>
  /** The operations that the browser calls with no argument. */
  calledBare: Set<string>
  /** Notes something at a place in the spec. */
  note(span: Span, message: string): void
  /** The specifier of `module` in the file at `from`. The use is recorded. */
  specifier(from: string, module: Module): string
}

export function startConversion(project: WaspProject, layout: Layout): Conversion {
  const conversion: Conversion = {
    project,
    layout,
    notes: [],
    packages: new Set(),
    imported: new Set(),
    calledBare: new Set(),
    note(span, message) {
      const { path, text } = span.origin ?? project.source
      const { line } = positionAt(text, span.start)
      conversion.notes.push({ file: path, line, message: printable(message) })
    },
    specifier(from, module) {
      if (typeof module === 'string') {
        conversion.packages.add(packageOf(module) ?? module)
        return module
      }
      const file = 'file' in module ? module.file : `${layout.compat}/${module.compat}.ts`
      conversion.imported.add(file)
      return specifierOf(from, file)
    },
  }
  return conversion
}

/** Without repeats, by file and line. */
export function sortNotes(notes: readonly Note[]): Note[] {
  const unique = new Map(notes.map((note) => [JSON.stringify(note), note]))
  return [...unique.values()].sort((a, b) => a.file.localeCompare(b.file, 'en') || a.line - b.line)
}
