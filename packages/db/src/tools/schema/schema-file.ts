import { existsSync } from 'node:fs'
import { readdir, readFile, stat } from 'node:fs/promises'
import { join, relative, resolve } from 'node:path'
import { decodeText } from '@app/kit'
import {
  joinParts,
  locateInSchema,
  scanSchema,
  settingOf,
  stringOf,
  type SchemaBlock,
  type SchemaPart,
} from '@app/kit/server'
import { userError } from '../../errors.js'
import type { Provider } from '../../schema/types.js'

export interface ProjectOptions {
  /** The project's folder. */
  root: string
  /** A file or a folder, from `root`. The default is `schema.prisma`, or failing that `schema/`. */
  schemaPath?: string | undefined
}

/** The whole schema. For a folder, `text` holds all its files. */
export type SchemaFile = SchemaPart

export interface SchemaSources {
  /** The schema's one file, or its folder. */
  path: string
  /** The absolute paths of its files. */
  files: string[]
  /** Those in which a new file would join the schema. Empty when it is one file. */
  folders: string[]
}

export async function findSchemaSources({
  root,
  schemaPath,
}: ProjectOptions): Promise<SchemaSources> {
  const usual = ['schema.prisma', 'schema'].find((name) => existsSync(join(root, name)))
  const path = resolve(root, schemaPath ?? usual ?? 'schema.prisma')
  const sources: SchemaSources = { path, files: [], folders: [] }
  async function visit(entry: string): Promise<void> {
    const stats = await stat(entry).catch(() => undefined)
    if (stats?.isFile() && (entry === path || /\.prisma$/i.test(entry))) sources.files.push(entry)
    if (!stats?.isDirectory()) return
    sources.folders.push(entry)
    // Editors keep locks and copies under names that start with a dot.
    const names = (await readdir(entry)).filter((name) => !name.startsWith('.'))
    for (const name of names.sort()) await visit(join(entry, name))
  }
  await visit(path)
  if (sources.files.length > 0) return sources
  const what =
    sources.folders.length > 0 ? `.prisma file in ${path}` : `${shown(root, path)} in ${root}`
  throw userError(`There is no ${what}. Run the command in your project's folder.`)
}

export function shown(root: string, path: string): string {
  return relative(root, path).replaceAll('\\', '/')
}

/**
 * A project's schema as one text, whether it is a file or a folder.
 *
 * @example
 * const schema = readSchema(await readSchemaText({ root }))
 */
export async function readSchemaText(options: ProjectOptions): Promise<string> {
  return (await readSchemaFile(options)).text
}

export async function readSchemaFile(options: ProjectOptions): Promise<SchemaFile> {
  const { root } = options
  const sources = await findSchemaSources(options)
  const texts = await Promise.all(
    sources.files.map(async (path) => decodeText(await readFile(path), shown(root, path))),
  )
  return schemaOfTexts(root, sources, texts)
}

/** `texts` are those of `sources.files`, as they are stored. */
export function schemaOfTexts(
  root: string,
  sources: SchemaSources,
  texts: readonly string[],
): SchemaFile {
  const parts = sources.files.map((path, at) => ({
    file: shown(root, path),
    text: tidy(texts[at]!),
  }))
  if (sources.folders.length === 0) return parts[0]!
  return { file: `${shown(root, sources.path)}/`, text: joinParts(parts) }
}

/** Prisma 7 refuses this line of older schemas, which says just what holds here anyway. */
const URL_FROM_ENV =
  /^[ \t]*(url|directUrl)[ \t]*=[ \t]*env\([ \t]*"(DATABASE|DIRECT)_URL"[ \t]*\)/gm

/** The schema as Prisma's tools are given it. Every line keeps its number. */
export function tidy(text: string): string {
  return text
    .replace(/^\uFEFF/, '')
    .replace(/\r\n?/g, '\n')
    .replace(URL_FROM_ENV, (line, key: string, variable: string) =>
      (key === 'url') === (variable === 'DATABASE') ? '' : line,
    )
}

/** Those before the schema's first flaw, which Prisma reports better. */
export function findBlocks(text: string, keyword: string): SchemaBlock[] {
  return scanSchema(text).blocks.filter((block) => block.keyword === keyword)
}

export function providerOfSchema({ file, text }: SchemaFile): Provider {
  const { blocks, flaw } = scanSchema(text)
  const datasource = blocks.find(({ keyword }) => keyword === 'datasource')
  const provider = stringOf(settingOf(datasource, 'provider')?.[0])
  if (provider === 'sqlite') return provider
  if (provider === 'postgresql' || provider === 'postgres') return 'postgresql'
  const at = (line: number): string =>
    file.endsWith('/') ? locateInSchema(`schema.prisma:${line}`, text) : `${file}:${line}`
  if (flaw && !datasource) throw userError(`${at(flaw.line)}: ${flaw.message}`)
  throw userError(
    `${datasource ? at(datasource.line) : file} ${provider ? `has the provider "${provider}"` : 'names no database'}. Use "sqlite" or "postgresql":\n` +
      '  datasource db {\n    provider = "sqlite"\n  }',
  )
}

/**
 * Which database a project's schema is for. The rest of the schema need not be valid.
 *
 * @example
 * const provider = await readProvider({ root })
 */
export async function readProvider(options: ProjectOptions): Promise<Provider> {
  return providerOfSchema(await readSchemaFile(options))
}
