import type { Imported } from '../spec/shape.js'
import type { Spec } from '../spec/spec.js'
import type { Files } from './files.js'

/** The files that run when `roots` do, the roots included. */
export function reachedFrom(roots: readonly string[], files: Files): Set<string> {
  const reached = new Set(roots)
  for (const file of reached) {
    for (const { specifier, runs } of files.script(file)?.requests ?? []) {
      const target = runs ? files.resolve(file, specifier) : undefined
      if (target) reached.add(target)
    }
  }
  return reached
}

/** Every import in a part of the spec. */
function importsIn(value: unknown): Imported[] {
  if (typeof value !== 'object' || value === null) return []
  if ('exportName' in value && 'span' in value) return [value as Imported]
  return Object.values(value).flatMap(importsIn)
}

export interface Sides {
  inBrowser(file: string): boolean
  onServer(file: string): boolean
}

export function findSides(spec: Spec, files: Files): Sides {
  const { page, app, ...rest } = spec
  const { client, ...serverParts } = app
  const reach = (part: unknown) =>
    reachedFrom(
      importsIn(part).map(({ file }) => file),
      files,
    )
  const browser = reach([page, client])
  const server = reach([rest, serverParts])
  return {
    inBrowser: (file) => browser.has(file),
    // A file that nothing imports yet is taken by its folder.
    onServer: (file) => !browser.has(file) && (server.has(file) || file.startsWith('src/server/')),
  }
}
