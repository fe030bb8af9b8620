import type { ScopedContext } from '../../pipeline/context.js'
import { isSortable, type Column } from './columns.js'
import { columnOf, ORDER_FIX, type Part, type Row } from './model.js'

export interface Sort {
  name: string
  direction: 'asc' | 'desc'
  column: Column
  /** Nulls come last in either direction, on every database. */
  isNullable: boolean
}

export function unsortable(part: Part, name: string, fix = ORDER_FIX): Error {
  return new Error(`crud('${part.entity}') cannot order by \`${name}\`. ${fix}`)
}

export function sortsOf(part: Part, context: ScopedContext): Sort[] {
  const orderBy = { ...part.orderBy }
  for (const name of part.key) orderBy[name] ??= 'asc'
  return Object.entries(orderBy).flatMap(([name, direction], i) => {
    const column = columnOf(part, context, name)
    if (!isSortable(column, i === 0)) throw unsortable(part, name)
    // Nulls in the key would leave ties unbroken.
    const isNullable = column.isRequired === false && !part.key.includes(name)
    return direction ? { name, direction, column, isNullable } : []
  })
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
function after(values: unknown[], sorts: Sort[]): { OR: Row[] } {
  const alternatives = sorts.flatMap((sort, i) => {
    const equal = Object.fromEntries(sorts.slice(0, i).map(({ name }, j) => [name, values[j]]))
    return beyond(sort, values[i]).map((filter) => ({ ...equal, [sort.name]: filter }))
  })
  return { OR: alternatives }
}

/** The filters to read one after another, from just past `position`, and the order within each. */
export function stretchesOf(
  sorts: Sort[],
  position: unknown[] | undefined,
): { filters: Row[][]; orderBy: Row[] } {
  const [first, ...others] = sorts as [Sort, ...Sort[]]
  const { members } = first.column
  if (!members)
    return { filters: [position ? [after(position, sorts)] : []], orderBy: orderOf(sorts) }

  // SQLite would sort an enum by its text, and PostgreSQL by when each value was added.
  const values: unknown[] = first.direction === 'asc' ? [...members] : members.toReversed()
  if (first.isNullable) values.push(null)
  const filters = values.map((value): Row[] => [{ [first.name]: value }])
  if (position) {
    filters.splice(0, values.indexOf(position[0]))
    const rest = after(position.slice(1), others)
    // Inside an AND, Prisma takes an empty OR to match everything.
    if (rest.OR.length === 0) filters.shift()
    else filters[0]!.push(rest)
  }
  return { filters, orderBy: orderOf(others) }
}

function orderOf(sorts: Sort[]): Row[] {
  return sorts.map(({ name, direction, isNullable }) => ({
    [name]: isNullable ? { sort: direction, nulls: 'last' } : direction,
  }))
}
