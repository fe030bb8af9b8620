import type { Problem } from '@app/kit'
import {
  scanSchema,
  type Plugin,
  type Schema,
  type SchemaField,
  type SchemaModel,
} from '@app/kit/server'

/** Lines that schema.prisma lacks: a whole block if `isNew`, or else additions to one. */
export interface MissingBlock {
  plugin: string
  keyword: 'model' | 'enum'
  name: string
  isNew: boolean
  lines: string[]
}

type Block = Omit<MissingBlock, 'isNew'>

/** What all the plugins need and the schema lacks, with one item for each model or enum. */
export function missingBlocks(plugins: readonly Plugin[], schema: Schema): MissingBlock[] {
  const merged = new Map<string, MissingBlock>()
  for (const block of plugins.flatMap((plugin) => read(plugin, plugins, schema).blocks)) {
    const missing = missingPart(block, schema)
    if (!missing) continue
    const earlier = merged.get(block.name)
    if (!earlier) merged.set(block.name, missing)
    else earlier.lines.push(...missing.lines.filter((line) => !isAmong(line, earlier.lines)))
  }
  return [...merged.values()]
}

/** Compares the `models` of one plugin with the schema, and with those of the plugins before it. */
export function checkModels(plugin: Plugin, plugins: readonly Plugin[], schema: Schema): Problem[] {
  const { blocks, flaw } = read(plugin, plugins, schema)
  const who = `The plugin \`${plugin.name}\``
  if (flaw) {
    const message = `${who} has \`models\` that cannot be read. ${flaw}`
    return [{ message, fix: "Write `model` and `enum` blocks only, in Prisma's schema language." }]
  }
  const earlier = plugins
    .slice(0, plugins.indexOf(plugin))
    .flatMap((other) => read(other, plugins, schema).blocks)

  return blocks.flatMap((block) => {
    const { keyword, name } = block
    const rival = earlier.find((other) => other.name === name && hasId(other) && hasId(block))
    if (rival) {
      const message = `The plugins \`${rival.plugin}\` and \`${plugin.name}\` both bring the model ${name}.`
      return { message, fix: 'An app can have only one of them.' }
    }
    const model = schema.models.find((candidate) => candidate.name === name)
    const missing = missingPart(block, schema)
    const flaws = model ? block.lines.flatMap((line) => checkField(who, line, model)) : []
    if (!missing) return flaws
    const { isNew, lines } = missing
    const shown = isNew ? [`${keyword} ${name} {`, ...indent(lines), '}'] : lines
    const message = isNew
      ? `${who} needs the ${keyword} ${name} in schema.prisma.`
      : `${who} needs more in the ${keyword} ${name} (schema.prisma${model ? `:${model.line}` : ''}).`
    return [
      { message, fix: ['Run `app add models`, or add:', ...indent(shown)].join('\n') },
      ...flaws,
    ]
  })
}

function read(
  { name: plugin, models = '' }: Plugin,
  plugins: readonly Plugin[],
  schema: Schema,
): { blocks: Block[]; flaw: string | undefined } {
  const entity = plugins.find(({ user }) => user)?.user?.entity
  const id = schema.models.find(({ name }) => name === entity)?.fields.find(({ isId }) => isId)
  const user = entity === undefined ? undefined : { entity, idType: id?.type ?? 'Int' }
  const source = typeof models === 'function' ? models({ schema, user }) : models
  const scanned = scanSchema(source)
  const blocks = scanned.blocks.flatMap(({ keyword, name, statements }): Block[] => {
    const lines = statements.map(({ start, end }) => source.slice(start, end))
    return keyword === 'model' || keyword === 'enum' ? [{ plugin, keyword, name, lines }] : []
  })
  const other = scanned.blocks.find(({ keyword }) => keyword !== 'model' && keyword !== 'enum')
  const isAllLoose = blocks.length === 0 && /^\s*[^\s/]/m.test(source)
  const flaw =
    scanned.flaw?.message ??
    (other && `\`${other.keyword} ${other.name}\` is neither a model nor an enum.`) ??
    (isAllLoose ? 'It holds no block.' : undefined)
  return { blocks, flaw }
}

function missingPart(block: Block, schema: Schema): MissingBlock | undefined {
  const isIt = ({ name }: { name: string }): boolean => name === block.name
  const model = schema.models.find(isIt)
  const present = model?.fields.map(({ name }) => name) ?? schema.enums?.find(isIt)?.values
  if (!present) return { ...block, isNew: true, lines: [...block.lines] }

  const absent = block.lines
    .flatMap((line) => nameIn(line) ?? [])
    .filter((n) => !present.includes(n))
  const lines = block.lines.filter((line) => {
    const [, attribute, list] = /^@@(id|unique|index)\([^[]*\[([^\]]*)/.exec(line) ?? []
    if (!attribute || !model) return absent.includes(nameIn(line) ?? '')
    const fields = list!.replace(/\([^)]*\)/g, '').match(/\w+/g) ?? []
    // An index is advice, so it comes only with a field that it covers.
    if (attribute === 'index') return fields.some((field) => absent.includes(field))
    return !isKey(model, fields)
  })
  return lines.length > 0 ? { ...block, isNew: false, lines } : undefined
}

function checkField(who: string, line: string, model: SchemaModel): Problem[] {
  const field = model.fields.find(({ name }) => name === nameIn(line))
  const flaw = field && flawOf(field, line, model)
  if (!flaw) return []
  const message = `${who} needs the field \`${field.name}\` on model ${model.name} to ${flaw} (schema.prisma:${field.line}).`
  return [{ message, fix: `Change it to:\n  ${line.replaceAll(/ +/g, ' ')}` }]
}

function flawOf(field: SchemaField, line: string, model: SchemaModel): string | undefined {
  const [, type, modifier = ''] = /^\w+\s+(\w+)(\[\]|\?)?/.exec(line) ?? []
  const attributes = line.replace(/"(?:\\.|[^"\\])*"/g, '')
  if (field.type !== type || field.isList !== (modifier === '[]')) {
    return `be of type ${type}${modifier}`
  }
  if (/@(id|unique)\b/.test(attributes) && !isKey(model, [field.name])) return 'be unique'
  // The plugin leaves such a field out when it creates a row.
  const mayBeLeftOut = modifier === '?' || /@(default|updatedAt)\b/.test(attributes)
  if (!mayBeLeftOut || !field.isRequired || field.hasDefault || field.isList) return undefined
  return modifier === '?' ? 'be optional' : 'have a default'
}

function isKey(model: SchemaModel, fields: readonly string[]): boolean {
  const single = model.fields.filter(({ isId, isUnique }) => isId || isUnique)
  return (
    single.some(({ name }) => name === fields.join()) ||
    model.compoundKeys.some((key) => key.fields.join() === fields.join())
  )
}

const nameIn = (line: string): string | undefined => /^\w+/.exec(line)?.[0]
const hasId = ({ lines }: Block): boolean => lines.some((line) => /@id\b/.test(line))
const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`)
const isAmong = (line: string, lines: readonly string[]): boolean =>
  lines.some((other) => (nameIn(other) ?? other) === (nameIn(line) ?? line))
