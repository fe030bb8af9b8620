import type { Schema, SchemaModel } from '@app/kit/server'

/** A plain Prisma client keeps only names and types, so with one the other facts are undefined. */
export interface Column {
  /** A scalar such as `String`, or an enum's name. */
  type: string
  isList?: boolean
  isRequired?: boolean
  /** An enum's values, in the schema's order. */
  members?: readonly string[] | undefined
}

/** By name. Relations are not columns, which rules out nested writes. */
export interface Columns extends ReadonlyMap<string, Column> {
  /** Each set of columns that is unique, with its name in a `where`. */
  uniqueKeys?: SchemaModel['compoundKeys']
}

const SORTABLE_TYPE = /^(String|Boolean|Int|BigInt|Float|Decimal|DateTime)$/
const byModel = new WeakMap<SchemaModel, Columns>()

function columnsOfModel({ fields, compoundKeys }: SchemaModel, { enums }: Schema): Columns {
  const columns = new Map<string, Column>()
  const uniqueKeys = [...compoundKeys]
  for (const { name, kind, type, isList, isRequired, isId, isUnique } of fields) {
    if (kind === 'relation') continue
    const members = enums?.find((it) => it.name === type)?.values
    columns.set(name, { type, isList, isRequired, members })
    if (isId || isUnique) uniqueKeys.push({ name, fields: [name] })
  }
  return Object.assign(columns, { uniqueKeys })
}

/** A model's columns, from the schema or else from its Prisma delegate, if either knows them. */
export function findColumns(
  entity: string,
  schema: Schema | undefined,
  delegate: unknown,
): Columns | undefined {
  const model = schema?.models.find(({ name }) => name === entity)
  if (model) {
    if (!byModel.has(model)) byModel.set(model, columnsOfModel(model, schema!))
    return byModel.get(model)
  }
  const { fields } = Object(delegate) as { fields?: Record<string, { typeName: string }> }
  return (
    fields && new Map(Object.keys(fields).map((name) => [name, { type: fields[name]!.typeName }]))
  )
}

/** The name of a key in a `where`, if it is unique. Without a schema, Prisma's default is assumed. */
export function uniqueName({ uniqueKeys }: Columns, key: readonly string[]): string | undefined {
  if (!uniqueKeys) return key.join('_')
  const sorted = key.toSorted().join()
  return uniqueKeys.find(({ fields }) => fields.toSorted().join() === sorted)?.name
}

/**
 * Paging compares with `gt` and `lt`, which Prisma has for no enum, list, Json or Bytes. An enum
 * that leads the order is read value by value instead.
 */
export function isSortable({ type, isList, members }: Column, isFirst: boolean): boolean {
  return !isList && (SORTABLE_TYPE.test(type) || (isFirst && members !== undefined))
}
