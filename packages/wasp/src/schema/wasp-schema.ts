import { nearest } from '@app/kit'
import type { Report } from '../language/diagnostic.js'
import type { Source } from '../language/source.js'
import type { Spec } from '../spec/spec.js'
import { bodyLines, fieldsOf, parseBlocks, withoutComments, type Block } from './psl.js'
import { completeRelations } from './relations.js'

/** The app's own models, in a form that Prisma 7 reads. */
export interface WaspSchema {
  provider: 'sqlite' | 'postgresql'
  blocks: Block[]
  /** Generators other than Prisma's client, which have no place in `blocks`. */
  otherGenerators: Block[]
}

const scalars = 'String Boolean Int BigInt Float Decimal DateTime Json Bytes Unsupported'.split(' ')

// Whatever else Wasp's Prisma called a preview is standard now, or gone.
const previews = new Map([
  ...['postgresqlExtensions', 'views', 'relationJoins', 'nativeDistinct'].map(
    (n) => [n, n] as const,
  ),
  ['fullTextSearch', 'fullTextSearchPostgres'],
])

export function readWaspSchema(spec: Spec, file: Source | undefined, report: Report): WaspSchema {
  const written = parseBlocks(file?.text ?? '')
  const setting = (block: Block | undefined, key: string) =>
    new RegExp(`^${key}\\s*=\\s*(\\[[^\\]]*\\]|.*)`, 'm')
      .exec(withoutComments(block?.lines.join('\n') ?? ''))?.[1]
      ?.trim()

  const { system, prisma } = spec.app.db ?? {}
  const datasource = written.find(({ kind }) => kind === 'datasource')
  const named = setting(datasource, 'provider') ?? system ?? ''
  const provider = /postgres/i.test(named) ? 'postgresql' : 'sqlite'
  const extensions = prisma?.dbExtensions?.map(({ name, map, schema, version }) => {
    const given = Object.entries({ map, schema, version }).filter(([, value]) => value)
    const options = given.map(([key, value]) => `${key}: ${JSON.stringify(value)}`).join(', ')
    return options ? `${name}(${options})` : name
  })
  const settings = Object.entries({
    provider: `"${provider}"`,
    extensions: extensions ? `[${extensions.join(', ')}]` : setting(datasource, 'extensions'),
    schemas: setting(datasource, 'schemas'),
    relationMode: setting(datasource, 'relationMode'),
  }).flatMap(([key, value]) => (value ? `${key} = ${value}` : []))

  const generators = written.filter(({ kind }) => kind === 'generator')
  const client = generators.find((block) => setting(block, 'provider')?.includes('prisma-client'))
  const features = [
    ...(prisma?.clientPreviewFeatures ?? []),
    ...(setting(client, 'previewFeatures')?.match(/\w+/g) ?? []),
  ].flatMap((feature) => previews.get(feature) ?? [])
  const generator = ['provider = "prisma-client"', `previewFeatures = ${JSON.stringify(features)}`]

  const models = [
    ...written.filter(({ kind }) => kind !== 'datasource' && kind !== 'generator'),
    ...spec.entity.map(({ name, text }) => ({
      kind: 'model',
      name,
      lead: '',
      lines: bodyLines(text),
    })),
  ]
  completeRelations(models)
  checkEntities(spec, [...scalars, ...models.map(({ name }) => name)], report)
  return {
    provider,
    blocks: [
      { kind: 'datasource', name: datasource?.name ?? 'db', lead: '', lines: settings },
      ...(features.length > 0
        ? [{ kind: 'generator', name: 'client', lead: '', lines: generator }]
        : []),
      ...models,
    ],
    otherGenerators: generators.filter((block) => block !== client),
  }
}

/** Prisma would find these too, but in a file that the user did not write. */
function checkEntities(spec: Spec, types: readonly string[], report: Report): void {
  const known = new Set(types)
  for (const { name, text, span } of spec.entity) {
    const lines = text.split('\n')
    const fields = fieldsOf({ lines })
    for (const { name: field, type, index } of fields.filter((it) => !known.has(it.type))) {
      const before = lines.slice(0, index).reduce((length, line) => length + line.length + 1, 0)
      const column = lines[index]!.indexOf(type, lines[index]!.indexOf(field) + field.length)
      const start = span.start + '{=psl'.length + before + column
      const match = nearest(type, types)
      const fix = match ? `Did you mean \`${match}\`?` : `Declare the entity \`${type}\`.`
      report(
        { start, end: start + type.length },
        `\`${name}.${field}\` has the unknown type \`${type}\`.`,
        fix,
      )
    }
    if (!/@(id|unique)\b/.test(withoutComments(text))) {
      const opener = { start: span.start, end: span.start + '{=psl'.length }
      report(
        opener,
        `The entity \`${name}\` has no id.`,
        'Add `id Int @id @default(autoincrement())`.',
      )
    }
  }
}
