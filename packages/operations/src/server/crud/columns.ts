import type { Schema, SchemaModel } from '../../adapter/host-database.js'

/** A plain Prisma client keeps only names and types, so with one the other facts are undefined. */
export interface Column {
  /** A scalar such as `String`, or an enum's name. */
  type: string
  isList?: boolean
  isRequired?: boolean
  isUnique?: boolean
}

/** By name. Relations are not columns, which rules out nested writes. */
export type Columns = ReadonlyMap<string, Column>

const SORTABLE_TYPE = /^(String|Boolean|Int|BigInt|Float|Decimal|DateTime)$/
const byModel = new WeakMap<SchemaModel, Columns>()

function columnsOfModel({ fields, compoundKeys }: SchemaModel): Columns {
  const keys = compoundKeys.flatMap((key) => (key.fields.length === 1 ? key.fields : []))
  return new Map(
    fields
      .filter(({ kind }) => kind !== 'relation')
      .map(({ name, type, isList, isRequired, isId, isUnique }) => [
        name,
        { type, isList, isRequired, isUnique: isId || isUnique || keys.includes(name) },
      ]),
  )
}

/** A model's columns, from the schema or else from its Prisma delegate, if either knows them. */
export function findColumns(
  entity: string,
  schema: Schema | undefined,
  delegate: unknown,
): Columns | undefined {
  const model = schema?.models.find(({ name }) => name === entity)
  if (model) {
    if (!byModel.has(model)) byModel.set(model, columnsOfModel(model))
    return byModel.get(model)
  }
  const { fields } = Object(delegate) as { fields?: Record<string, { typeName: string }> }
  return (
    fields && new Map(Object.keys(fields).map((name) => [name, { type: fields[name]!.typeName }]))
  )
}

/** Paging compares with `gt` and `lt`, which Prisma has for no enum, list, Json or Bytes. */
export function isSortable({ type, isList }: Column): boolean {
  return !isList && SORTABLE_TYPE.test(type)
}
