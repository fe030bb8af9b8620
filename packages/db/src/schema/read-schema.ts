import { fieldNames, findAttribute, textArgument, unquote } from './attributes.js'
import { readBlocks, schemaError, type Block, type Statement } from './blocks.js'
import { userError } from '../errors.js'
import type { Provider, Schema, SchemaField, SchemaModel } from './types.js'

type Kinds = ReadonlyMap<string, SchemaField['kind']>

/**
 * Reads the models and enums of a Prisma schema, without loading Prisma. It does not validate the
 * schema: generating the client does.
 *
 * @example
 * const schema = readSchema(await readFile('schema.prisma', 'utf8'))
 * schema.models.map((model) => model.name) // ['User', 'Task']
 */
export function readSchema(text: string): Schema {
  const blocks = readBlocks(text)
  const models = blocks.filter(({ keyword }) => keyword === 'model' || keyword === 'view')
  const enums = blocks.filter(({ keyword }) => keyword === 'enum')
  const kinds: Kinds = new Map([
    ...models.map(({ name }) => [name, 'relation'] as const),
    ...enums.map(({ name }) => [name, 'enum'] as const),
  ])
  return {
    provider: readProvider(blocks),
    ...(unquote(settingOf(blocks, 'relationMode')?.tokens[2]) === 'prisma' && {
      relationMode: 'prisma',
    }),
    models: models
      .filter(({ statements }) => !statements.some(({ tokens }) => tokens[0] === '@@ignore'))
      .map((block) => readModel(block, kinds)),
    enums: enums.map(({ name, statements, line }) => ({
      name,
      values: statements.filter(isMember).map(({ tokens }) => tokens[0]!),
      line,
    })),
  }
}

function settingOf(blocks: readonly Block[], name: string): Statement | undefined {
  const datasource = blocks.find(({ keyword }) => keyword === 'datasource')
  return datasource?.statements.find(({ tokens }) => tokens[0] === name)
}

function readProvider(blocks: readonly Block[]): Provider {
  const setting = settingOf(blocks, 'provider')
  if (!setting) {
    throw userError(
      'schema.prisma names no database. Add:\n  datasource db {\n    provider = "sqlite"\n  }',
    )
  }
  const provider = unquote(setting.tokens[2])
  if (provider === 'sqlite') return 'sqlite'
  if (provider === 'postgresql' || provider === 'postgres') return 'postgresql'
  throw schemaError(
    setting.line,
    `The provider ${setting.tokens.slice(2).join('')} is not supported. Use "sqlite" or "postgresql".`,
  )
}

function isMember({ tokens }: Statement): boolean {
  return !tokens[0]!.startsWith('@@')
}

function readModel(block: Block, kinds: Kinds): SchemaModel {
  const { keyword, name, statements, documentation, line } = block
  const attributes = (attribute: string) =>
    statements.flatMap(({ tokens }) => findAttribute(tokens, attribute) ?? [])
  const keys = (attribute: string) =>
    attributes(attribute).map((found) => {
      const fields = fieldNames(found.get('fields') ?? found.get(''))
      return { name: unquote(found.get('name')?.[0]) ?? fields.join('_'), fields }
    })
  const [ids, uniques] = [keys('@@id'), keys('@@unique')]
  const isAlone = (among: typeof ids, field: SchemaField) =>
    among.some(({ fields }) => fields.length === 1 && fields[0] === field.name)

  return {
    name,
    table: textArgument(attributes('@@map')[0], 'name') ?? name,
    isView: keyword === 'view',
    ...([...attributes('@unique'), ...attributes('@@unique')].some((it) => it.has('where')) && {
      hasPartialUnique: true,
    }),
    ...(documentation.length > 0 && { documentation: documentation.join('\n') }),
    fields: statements
      .filter((statement) => isMember(statement) && !statement.tokens.includes('@ignore'))
      .map((statement) => readField(statement, kinds))
      .map((field) => ({
        ...field,
        isId: field.isId || isAlone(ids, field),
        isUnique: field.isUnique || isAlone(uniques, field),
      })),
    compoundKeys: [...ids, ...uniques],
    line,
  }
}

function readField({ tokens, line }: Statement, kinds: Kinds): SchemaField {
  const [name = '', type] = tokens
  if (!type || type.startsWith('@')) {
    throw schemaError(line, `The field ${name} has no type. Give it one, as in \`${name} String\`.`)
  }
  // `Unsupported("...")` is the one type that takes an argument.
  const modifier = tokens[tokens[2] === '(' ? 5 : 2]
  const field: SchemaField = {
    name,
    column: textArgument(findAttribute(tokens, '@map'), 'name') ?? name,
    type,
    kind: kinds.get(type) ?? 'scalar',
    isList: modifier === '[',
    isRequired: modifier !== '?',
    isId: tokens.includes('@id'),
    isUnique: tokens.includes('@unique'),
    hasDefault: tokens.includes('@default') || tokens.includes('@updatedAt'),
    line,
  }
  // The prefix is the datasource's name, which need not be `db`.
  const nativeType = tokens.find((token) => /^@[^@.]+\./.test(token))?.split('.')[1]
  if (nativeType) field.nativeType = nativeType
  const relation = findAttribute(tokens, '@relation')
  const relationName = textArgument(relation, 'name')
  if (relationName !== undefined) field.relationName = relationName
  if (relation?.has('fields')) {
    field.foreignKey = {
      fields: fieldNames(relation.get('fields')),
      references: fieldNames(relation.get('references')),
      onDelete: relation.get('onDelete')?.[0] ?? (field.isRequired ? 'Restrict' : 'SetNull'),
    }
  }
  return field
}
