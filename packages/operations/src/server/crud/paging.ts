// Keyset paging. Prisma's own `cursor` would stop early once the cursor's row had been deleted.
import { invalidInput } from '../../adapter/validate-input.js'
import { serialize } from '../../wire/serialize.js'
import { deserializeUntrusted } from '../../wire/untrusted.js'
import type { ScopedContext } from '../context.js'
import { isSortable, type Column } from './columns.js'
import { allowedRows, columnOf, delegateOf, selectionOf, type Part, type Row } from './model.js'
import { asFields } from './parse-args.js'
import type { CrudPage, CrudPageArgs } from './types.js'
import { findScalarFault } from './values.js'

const DEFAULT_PAGE_SIZE = 50

interface Sort {
  name: string
  direction: 'asc' | 'desc'
  column: Column
  /** Nulls come last in either direction, on every database. */
  isNullable: boolean
}

function unsortable(part: Part, name: string): Error {
  return new Error(
    `crud('${part.entity}') cannot order by \`${name}\`. Choose a required column that is no enum, list, Json or Bytes, or override getAll.`,
  )
}

function sortsOf(part: Part, context: ScopedContext): Sort[] {
  const orderBy = { ...part.orderBy }
  orderBy[part.key] ??= 'asc'
  return Object.entries(orderBy).flatMap(([name, direction]) => {
    const column = columnOf(part, context, name)
    if (!isSortable(column)) throw unsortable(part, name)
    // Nulls in the key would leave ties unbroken.
    const isNullable = column.isRequired === false && name !== part.key
    return direction ? { name, direction, column, isNullable } : []
  })
}

function canHold({ column, isNullable }: Sort, value: unknown): boolean {
  return value === null ? isNullable : !findScalarFault(column, value)
}

function readCursor(cursor: string, sorts: Sort[]): unknown[] {
  try {
    const values = deserializeUntrusted(JSON.parse(Buffer.from(cursor, 'base64url').toString()))
    const fits = Array.isArray(values) && values.length === sorts.length
    if (fits && sorts.every((sort, i) => canHold(sort, values[i]))) return values
  } catch {
    // Refused below, like any other cursor that this list did not issue.
  }
  throw invalidInput([{ path: ['cursor'], message: 'Expected the nextCursor of an earlier page' }])
}

/** The filters on one column that together match whatever sorts after `value`. */
function beyond({ direction, column, isNullable }: Sort, value: unknown): unknown[] {
  if (value === null) return []
  const isAscending = direction === 'asc'
  const nulls = isNullable ? [null] : []
  if (column.type !== 'Boolean') return [{ [isAscending ? 'gt' : 'lt']: value }, ...nulls]
  return value === isAscending ? nulls : [isAscending, ...nulls]
}

/** The rows that sort after these values: for each column, those equal before it and beyond it. */
function after(values: unknown[], sorts: Sort[]): Row {
  const alternatives = sorts.flatMap((sort, i) => {
    const equal = Object.fromEntries(sorts.slice(0, i).map(({ name }, j) => [name, values[j]]))
    return beyond(sort, values[i]).map((filter) => ({ ...equal, [sort.name]: filter }))
  })
  return { OR: alternatives }
}

export function parsePageArgs(args: unknown): CrudPageArgs {
  const { cursor, limit, ...others } = asFields(args)
  const issues = Object.keys(others).map((name) => ({ path: [name], message: 'Not allowed' }))
  if (cursor != null && typeof cursor !== 'string') {
    issues.push({ path: ['cursor'], message: 'Expected a string' })
  }
  if (limit !== undefined && !(Number.isSafeInteger(limit) && (limit as number) > 0)) {
    issues.push({ path: ['limit'], message: 'Expected a whole number above 0' })
  }
  if (issues.length > 0) throw invalidInput(issues)
  return { cursor, limit } as CrudPageArgs
}

export async function findPage(
  part: Part,
  args: CrudPageArgs,
  context: ScopedContext,
): Promise<CrudPage<Row>> {
  const sorts = sortsOf(part, context)
  const size = Math.min(args.limit ?? Infinity, part.pageSize ?? DEFAULT_PAGE_SIZE)
  const position = args.cursor ? [after(readCursor(args.cursor, sorts), sorts)] : []

  const rows = await delegateOf(part, context).findMany({
    where: await allowedRows(part, context, position),
    orderBy: sorts.map(({ name, direction, isNullable }) => ({
      [name]: isNullable ? { sort: direction, nulls: 'last' } : direction,
    })),
    take: size + 1,
    ...selectionOf(
      part,
      context,
      sorts.map(({ name }) => name),
    ),
  })
  // No comparison matches NULL, so where none was expected later pages would silently lack rows.
  const nullable = sorts.find(
    ({ name, isNullable }) => !isNullable && rows.some((row) => row[name] == null),
  )
  if (nullable) throw unsortable(part, nullable.name)

  const page = rows.slice(0, size)
  const last = rows.length > size && page.at(-1)
  const { select } = part
  return {
    items: select ? page.map((row) => pick(row, select)) : page,
    nextCursor: last
      ? Buffer.from(serialize(sorts.map(({ name }) => last[name]))).toString('base64url')
      : null,
  }
}

/** By entries, so that a field which a plugin has made non-enumerable stays hidden. */
function pick(row: Row, names: readonly string[]): Row {
  return Object.fromEntries(Object.entries(row).filter(([name]) => names.includes(name)))
}
