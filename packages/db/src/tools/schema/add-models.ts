import { readFile, realpath, stat } from 'node:fs/promises'
import { decodeText } from '@app/kit'
import { isMember, scanSchema, type SchemaBlock } from '@app/kit/server'
import { messageOf, userError } from '../../errors.js'
import { writeAtomically } from '../write-atomically.js'
import { diffSchemaFiles } from './diff-schemas.js'
import { withLines, withNewBlock } from './insert-lines.js'
import { findSchemaSources, schemaOfTexts, shown, type ProjectOptions } from './schema-file.js'

/** A model or an enum to add, or lines to add to one. */
export interface ModelAddition {
  keyword: 'model' | 'enum'
  name: string
  /** Whether `lines` are the whole block. */
  isNew: boolean
  lines: readonly string[]
}

/**
 * Adds models, enums and fields to a project's schema, and changes no byte that is there. It writes
 * nothing unless the result is valid. Gives the file that each addition went to.
 *
 * @example
 * await addModels({ root }, [{ keyword: 'model', name: 'User', isNew: false, lines: ['bio String?'] }])
 */
export async function addModels(
  options: ProjectOptions,
  additions: readonly ModelAddition[],
): Promise<string[]> {
  const sources = await findSchemaSources(options)
  const files = await Promise.all(
    sources.files.map(async (path) => {
      const [name, bytes] = [shown(options.root, path), await readFile(path)]
      const text = decodeText(bytes, name)
      return { path, name, bytes, before: text, text }
    }),
  )
  const find = (isIt: (block: SchemaBlock) => boolean) =>
    files.flatMap((file) =>
      scanSchema(file.text)
        .blocks.filter(isIt)
        .map((block) => ({ file, block })),
    )[0]

  const places = additions.map((addition) => {
    const isSetting = ({ keyword }: SchemaBlock) =>
      keyword === 'datasource' || keyword === 'generator'
    const found = find((block) => block.name === addition.name && !isSetting(block))
    if (found) refuseClash(addition, found.block, `${found.file.name}:${found.block.line}`)
    const file = found?.file ?? find(({ keyword }) => keyword === 'datasource')?.file ?? files[0]!
    file.text = found
      ? withLines(file.text, found.block, addition.lines)
      : withNewBlock(file.text, addition)
    return file.name
  })

  const texts = files.map(({ text }) => text)
  await diffSchemaFiles(null, schemaOfTexts(options.root, sources, texts)).catch(
    (error: unknown) => {
      throw userError(
        `The schema would not be valid with the additions, so nothing was written. Lines are counted with them:\n${messageOf(error)}`,
      )
    },
  )
  for (const { path, bytes, before, text } of files) {
    if (text === before) continue
    const [target, { mode }] = await Promise.all([realpath(path), stat(path)])
    await writeAtomically(target, encodeLike(bytes, text), mode)
  }
  return places
}

/** What is reported as missing but is there is of another kind, or hidden from the client. */
function refuseClash(
  { keyword, name, isNew, lines }: ModelAddition,
  block: SchemaBlock,
  place: string,
): void {
  const refuse = (problem: string): never => {
    throw userError(`The app needs ${problem} Nothing was written.`)
  }
  if (block.keyword !== keyword) {
    refuse(
      `the ${keyword} ${name}, but that is the name of the ${block.keyword} at ${place}. Rename that one.`,
    )
  }
  if (isNew) refuse(`the ${keyword} ${name}, which is marked @@ignore (${place}). Remove the mark.`)
  const members = block.statements.filter(isMember).map(({ tokens }) => tokens[0])
  const hidden = lines.map((line) => line.split(/\s/)[0]).find((first) => members.includes(first))
  if (hidden)
    refuse(`the field ${name}.${hidden}, which is marked @ignore (${place}). Remove the mark.`)
}

/** In the encoding of `original`, with its byte-order mark if it has one. */
function encodeLike(original: Buffer, text: string): Buffer {
  const [first, second] = original
  const isBigEndian = (first === 0xfe && second === 0xff) || first === 0
  const isUtf16 = isBigEndian || (first === 0xff && second === 0xfe) || second === 0
  const marked = first === 0xef || first === 0xfe || first === 0xff ? `\uFEFF${text}` : text
  const bytes = Buffer.from(marked, isUtf16 ? 'utf16le' : 'utf8')
  return isBigEndian ? bytes.swap16() : bytes
}
