import { readFile } from 'node:fs/promises'
import { relative, resolve } from 'node:path'
import { decodeText } from '@app/kit'
import type { Provider } from '../../schema/types.js'
import { codeOf, userError } from '../../errors.js'

export interface ProjectOptions {
  /** The project's folder. */
  root: string
  /** From `root`. The default is `schema.prisma`. */
  schemaPath?: string | undefined
}

export interface SchemaFile {
  /** The path as messages show it. */
  file: string
  text: string
}

export async function readSchemaFile({
  root,
  schemaPath = 'schema.prisma',
}: ProjectOptions): Promise<SchemaFile> {
  const path = resolve(root, schemaPath)
  const file = relative(root, path)
  const bytes = await readFile(path).catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error
    throw userError(`There is no ${file} in ${root}. Run the command in your project's folder.`)
  })
  return { file, text: tidy(decodeText(bytes, file)) }
}

/** Prisma 7 refuses this line of older schemas, which says just what holds here anyway. */
const URL_FROM_ENV = /^[ \t]*url[ \t]*=[ \t]*env\([ \t]*"DATABASE_URL"[ \t]*\)/gm

/** The schema as Prisma's tools are given it. Every line keeps its number. */
export function tidy(text: string): string {
  return text
    .replace(/^\uFEFF/, '')
    .replace(/\r\n?/g, '\n')
    .replace(URL_FROM_ENV, '')
}

const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\//g

/** Keeps every character in its place, so lines and offsets stay true. */
function withoutComments(text: string): string {
  return text.replace(STRING_OR_COMMENT, (token) => (token.startsWith('"') ? token : blank(token)))
}

export function blank(text: string): string {
  return text.replace(/[^\n]/g, ' ')
}

export function findBlocks(
  text: string,
  kind: 'datasource' | 'generator' | 'enum',
): RegExpExecArray[] {
  const block = new RegExp(
    String.raw`^[ \t]*${kind}\s+[\w-]+\s*\{(?:"(?:[^"\\\n]|\\.)*"|[^"}])*\}`,
    'gm',
  )
  return [...withoutComments(text).matchAll(block)]
}

export function providerOfSchema({ file, text }: SchemaFile): Provider {
  const [datasource] = findBlocks(text, 'datasource')
  const provider = datasource && /\bprovider\s*=\s*"([^"]*)"/.exec(datasource[0])?.[1]
  if (provider === 'sqlite') return provider
  if (provider === 'postgresql' || provider === 'postgres') return 'postgresql'
  const where = datasource ? `${file}:${text.slice(0, datasource.index).split('\n').length}` : file
  throw userError(
    `${where} ${provider ? `has the provider "${provider}"` : 'names no database'}. Use "sqlite" or "postgresql":\n` +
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
