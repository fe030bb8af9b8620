import { AppError } from '@app/kit'
import { scanSchema } from '@app/kit/server'

// Just enough of Prisma's schema language to add to a schema. Prisma itself checks the result.

/** A `model`, `enum`, `datasource` or other block. */
export interface Block {
  kind: string
  name: string
  /** The comments above it. */
  lead: string
  lines: string[]
}

export interface Field {
  name: string
  type: string
  isOptional: boolean
  isList: boolean
  /** What follows the type, less any comment. */
  attributes: string
  /** Its name in the database. */
  column: string
  /** Its place in the block's `lines`. */
  index: number
}

const stringOrComment = /"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?(?:\*\/|$)/g
const fieldLine = /^([\p{L}_][\p{L}\d_]*)\s+((\w+)(?:\("[^"]*"\))?(\[\])?(\?)?)\s*(.*)$/u
const blank = (text: string) => text.replace(/[^\n]/g, ' ')

/** Keeps every character's place. */
export function withoutComments(text: string): string {
  return text.replace(stringOrComment, (token) => (token.startsWith('"') ? token : blank(token)))
}

export function parseBlocks(text: string): Block[] {
  const { blocks, flaw } = scanSchema(text)
  if (flaw) throw new AppError(`Cannot read schema.prisma:${flaw.line}. ${flaw.message}`)
  return blocks.map(({ keyword, name, start, bodyStart, end }, index) => ({
    kind: keyword,
    name,
    lead: text.slice(blocks[index - 1]?.end ?? 0, start).trim(),
    lines: bodyLines(text.slice(bodyStart, end - 1)),
  }))
}

export function bodyLines(body: string): string[] {
  return body.trim() === ''
    ? []
    : body
        .trim()
        .split('\n')
        .map((line) => line.trim())
}

export function modelsOf(blocks: readonly Block[]): Block[] {
  return blocks.filter(({ kind }) => kind === 'model')
}

export function fieldsOf({ lines }: Pick<Block, 'lines'>): Field[] {
  return withoutComments(lines.join('\n'))
    .split('\n')
    .flatMap((line, index) => {
      const [, name, , type = '', list, optional, rest = ''] = fieldLine.exec(line.trim()) ?? []
      if (!name) return []
      const column = /@map\((?:name:\s*)?"([^"]*)"/.exec(rest)?.[1] ?? name
      return [
        { name, type, isList: !!list, isOptional: !!optional, attributes: rest, column, index },
      ]
    })
}

export function fieldOf(block: Block, name: string): Field | undefined {
  return fieldsOf(block).find((field) => field.name === name)
}

/** Adds lines after the last field, and so before any `@@` attribute below it. */
export function appendFields(block: Block, ...lines: string[]): void {
  block.lines.splice((fieldsOf(block).at(-1)?.index ?? -1) + 1, 0, ...lines)
}

export function idOf(block: Block): Field | undefined {
  return fieldsOf(block).find(({ attributes }) => /@id\b/.test(attributes))
}

export function tableOf(block: Block): string {
  const body = withoutComments(block.lines.join('\n'))
  return /@@map\((?:name:\s*)?"([^"]*)"/.exec(body)?.[1] ?? block.name
}

export function printBlocks(blocks: readonly Block[]): string {
  return blocks
    .map((block) => {
      const lines = block.kind === 'model' ? aligned(block) : block.lines
      const body = lines.map((line) => `${line && `  ${line}`}\n`).join('')
      return `${block.lead && `${block.lead}\n`}${block.kind} ${block.name} {\n${body}}\n`
    })
    .join('\n')
}

/** Lines up names, types and attributes within each run of fields, as `prisma format` does. */
function aligned(block: Block): string[] {
  const isField = new Set(fieldsOf(block).map(({ index }) => index))
  let run = { name: 0, type: 0 }
  return block.lines
    .map((line, index) => {
      if (line === '') run = { name: 0, type: 0 }
      const parts = isField.has(index) ? fieldLine.exec(line) : null
      run.name = Math.max(run.name, parts?.[1]!.length ?? 0)
      run.type = Math.max(run.type, parts?.[2]!.length ?? 0)
      return { line, parts, widths: run }
    })
    .map(({ line, parts, widths }) =>
      parts
        ? `${parts[1]!.padEnd(widths.name)} ${parts[2]!.padEnd(widths.type)} ${parts[6]}`.trimEnd()
        : line,
    )
}
