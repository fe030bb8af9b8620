import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { readWaspSchema, type WaspSchema } from '../schema/wasp-schema.js'
import { modelsOf, parseBlocks } from '../schema/psl.js'
import { decodeSource } from '../language/decode.js'
import { createReporter, diagnose, WaspError, type Diagnostic } from '../language/diagnostic.js'
import { parse } from '../language/parse.js'
import type { Source } from '../language/source.js'
import { limits, type Declaration, type Value } from '../language/syntax.js'
import { check } from '../spec/check.js'
import type { Spec } from '../spec/spec.js'
import { readTypeScriptSpec } from '../typescript-spec/declarations.js'
import { readFiles, type Files } from './files.js'
import { findSides, type Sides } from './graph.js'
import { findLibraries, type Libraries } from './libraries.js'
import { resolveImport } from './resolve-import.js'

export interface WaspProject extends Sides, Libraries {
  source: Source
  /** Every file that the spec is made of: a TypeScript spec may import others. */
  specFiles: string[]
  spec: Spec
  files: Files
  schema: WaspSchema
  /** The 11 of Wasp 0.11: as the spec states it, or as the layout shows. */
  version: number
  /** Whether its server code makes logins of a provider that Wasp does not have. */
  hasOwnProvider: boolean
  /** Mistakes in the spec. What they touch is missing from `spec`. */
  diagnostics: Diagnostic[]
}

/**
 * The name of the spec in a folder: `main.wasp`, a `.wasp` file of any name, or else the same in
 * TypeScript.
 *
 * @example
 * findWaspFile('./todo') // 'main.wasp'
 */
export function findWaspFile(root: string): string | undefined {
  const names = readdirSync(root)
    .filter((name) => /.\.wasp(\.ts)?$/.test(name))
    .filter((name) => statSync(join(root, name), { throwIfNoEntry: false })?.isFile())
    .sort()
  const preferred = [/^main\.wasp$/, /\.wasp$/, /^main\.wasp\.ts$/]
  return preferred.flatMap((pattern) => names.filter((name) => pattern.test(name)))[0] ?? names[0]
}

/** Throws when the app or an entity cannot be read. Lesser mistakes are in `diagnostics`. */
export function readProject(
  root: string,
  specFile: string,
  options?: { ignoreCase: boolean },
): WaspProject {
  const files = readFiles(root, options)
  const source = readSource(files, specFile)
  const schemaSource = files.has('schema.prisma') ? readSource(files, 'schema.prisma') : undefined
  const { report, sorted } = createReporter(source)

  const { declarations, sources } = specFile.endsWith('.ts')
    ? readTypeScriptSpec(files, specFile, report)
    : { declarations: parse(source.text, report), sources: [source] }
  // After a syntax error, what is missing from the tree may well be in the text.
  const echoes = specFile.endsWith('.ts')
    ? /^This file has no/
    : /^(There is no \w+ named|This file has no)| lacks /
  const hasFailed = sorted().length > 0
  const version = versionOf(declarations, source, files)
  const spec = check(declarations, {
    report(span, message, suggestion) {
      if (!hasFailed || !echoes.test(message)) report(span, message, suggestion)
    },
    models: modelsOf(parseBlocks(schemaSource?.text ?? '')).map(({ name }) => name),
    // Wasp began to refuse them in 0.14.
    routesMayShareNames: version < 14,
    resolveImport: (value) => resolveImport(value, files, report),
  })
  if (!spec) throw new WaspError(sorted())

  const schema = readWaspSchema(spec, schemaSource, report)
  const sides = findSides(spec, files)
  const pages = files.list.filter(sides.inBrowser).flatMap((file) => files.script(file) ?? [])
  const libraries = findLibraries(version, pages)
  const specFiles = sources.map(({ path }) => path)
  const hasOwnProvider = needsOwnProvider(files, sides)
  const read = { source, specFiles, spec, files, schema, version, hasOwnProvider }
  return { ...read, diagnostics: sorted(), ...sides, ...libraries }
}

const ownProvider = /\bcreateProviderId\(\s*['"](?!username|email)|['"] as ProviderName\b/

function needsOwnProvider(files: Files, { onServer }: Sides): boolean {
  // A project that already runs in place without a table of social logins goes on without one.
  const carried = files.list.find((file) => /^migrations\/.*from_wasp\/migration\.sql$/.test(file))
  if (carried && !files.text(carried)?.includes('SocialLogin"')) return false
  return files.list.filter(onServer).some((it) => ownProvider.test(files.script(it)?.text ?? ''))
}

function readSource(files: Files, path: string): Source {
  // No encoding takes more than four bytes for a character, so this refuses nothing that fits.
  if (statSync(join(files.root, path)).size <= limits.characters * 4) {
    return decodeSource(path, files.bytes(path))
  }
  const message = `This file is longer than ${limits.characters.toLocaleString('en')} characters.`
  const fix = 'Move data out of it and into source files.'
  throw new WaspError([diagnose({ path, text: '' }, { start: 0, end: 0 }, message, fix)])
}

function versionOf(declarations: readonly Declaration[], source: Source, files: Files): number {
  const at = (value: Value | undefined, name: string) =>
    value?.type === 'dict' ? value.entries.find(({ key }) => key.text === name)?.value : undefined
  const app = declarations.find(({ kind }) => kind.text === 'app')?.value
  const written = at(at(app, 'wasp'), 'version')
  const stated = written?.type === 'string' && /\b0\.(\d+)/.exec(written.value)
  if (stated) return Number(stated[1])
  if (source.text.includes('@wasp.sh/spec')) return 24
  if (files.has('schema.prisma')) return 16
  return source.text.includes('"@src/') ? 12 : 11
}
