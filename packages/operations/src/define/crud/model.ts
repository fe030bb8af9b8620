import { suggest } from '@app/kit'
import type { StandardSchemaV1 } from '@standard-schema/spec'
import { isPlainObject } from '../../wire/format.js'
import { SCOPE, type ScopedContext } from '../../pipeline/context.js'
import { findColumns, uniqueName, type Column, type Columns } from './columns.js'

export type Row = Record<string, unknown>

interface Delegate {
  fields: Record<string, { typeName: string }>
  findFirst(args: object): Promise<Row | null>
  findMany(args: object): Promise<Row[]>
  create(args: object): Promise<Row>
  update(args: object): Promise<Row>
  delete(args: object): Promise<Row>
}

/** One part of a crud: the author's options, without their types. */
export interface Part {
  entity: string
  key: readonly string[]
  where?: 'all' | ((context: ScopedContext) => unknown)
  select?: readonly string[]
  fields?: readonly string[]
  input?: StandardSchemaV1
  set?: (context: ScopedContext) => unknown
  orderBy?: Record<string, 'asc' | 'desc' | undefined>
  pageSize?: number
}

export const KEY_FIX = 'Name a unique column as `key`, or list the columns of an @@id or @@unique.'
export const ORDER_FIX =
  'Choose a column that is no list, Json or Bytes, put an enum first, or override getAll.'

export function delegateOf({ entity }: Part, context: ScopedContext): Delegate {
  return context.entities[entity] as Delegate
}

function columnsOf(part: Part, context: ScopedContext): Columns | undefined {
  return findColumns(part.entity, context[SCOPE].database?.schema, delegateOf(part, context))
}

/** The `where` of the row that `args` names. */
export function keyFilter(part: Part, args: Row, context: ScopedContext): Row {
  const values = Object.fromEntries(part.key.map((name) => [name, args[name]]))
  if (part.key.length === 1) return values
  const name = uniqueName(columnsOf(part, context)!, part.key)
  if (name) return { [name]: values }
  throw new Error(`The key of crud('${part.entity}') is not unique. ${KEY_FIX}`)
}

/** Throws unless `name` is a column. A call that no server has checked finds that out here. */
export function columnOf(part: Part, context: ScopedContext, name: string): Column {
  const columns = columnsOf(part, context)
  const column = columns?.get(name)
  if (column) return column
  const fix = part.key.includes(name) ? KEY_FIX : suggest(name, [...(columns?.keys() ?? [])])
  throw new Error(
    `crud('${part.entity}') uses \`${name}\`, which is not a column of that model. ${fix}`,
  )
}

export function selectionOf(
  part: Part,
  context: ScopedContext,
  extra: string[] = [],
): { select?: Row } {
  if (!part.select) return {}
  const names = [...part.select, ...extra]
  for (const name of names) columnOf(part, context, name)
  return { select: Object.fromEntries(names.map((name) => [name, true])) }
}

function findUndefined(value: unknown, path: string): string | undefined {
  if (value === undefined) return path
  if (!Array.isArray(value) && !isPlainObject(value)) return undefined
  for (const [key, inner] of Object.entries(value)) {
    const found = findUndefined(inner, `${path}.${key}`)
    if (found) return found
  }
  return undefined
}

/** Prisma skips `undefined`: a filter on a missing user id would match everyone's rows. */
export function definedObject(part: Part, option: 'where' | 'set', value: unknown): Row {
  const culprit = isPlainObject(value) ? findUndefined(value, option) : option
  if (!culprit) return value as Row
  const fix = 'Return an object with no undefined in it, or throw an HttpError.'
  throw new Error(`In crud('${part.entity}'), \`${culprit}\` has no usable value. ${fix}`)
}

interface Filter extends Row {
  AND: Row[]
}

/** The filter for the rows that this caller may touch. */
export async function allowedRows(part: Part, context: ScopedContext): Promise<Filter> {
  const where = typeof part.where === 'function' ? await part.where(context) : part.where
  const { OR, ...others } = where === 'all' ? {} : definedObject(part, 'where', where)
  // OR must stay on top. There an empty one matches nothing, but inside an AND Prisma drops it.
  return { AND: [others], ...(OR !== undefined && { OR }) }
}

export function narrowed(filter: Filter, conditions: Row[]): Filter {
  return { ...filter, AND: [...filter.AND, ...conditions] }
}
