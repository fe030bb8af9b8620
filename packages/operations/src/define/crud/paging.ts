// Keyset paging. Prisma's own `cursor` would stop early once the cursor's row had been deleted.
import { invalidInput } from '../../pipeline/validate.js'
import { serialize } from '../../wire/serialize.js'
import { deserializeUntrusted } from '../../wire/untrusted.js'
import type { ScopedContext } from '../../pipeline/context.js'
import { allowedRows, delegateOf, narrowed, selectionOf, type Part, type Row } from './model.js'
import { sortsOf, stretchesOf, unsortable, type Sort } from './order.js'
import { asFields } from './parse-args.js'
import type { CrudPage, CrudPageArgs } from './types.js'
import { findScalarFault } from './values.js'

const DEFAULT_PAGE_SIZE = 50

function canHold({ column, isNullable }: Sort, value: unknown): boolean {
  if (value === null) return isNullable
  return column.members?.includes(value as string) ?? !findScalarFault(column, value)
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
  const position = args.cursor ? readCursor(args.cursor, sorts) : undefined
  const { filters, orderBy } = stretchesOf(sorts, position)
  const allowed = await allowedRows(part, context)
  const selection = selectionOf(
    part,
    context,
    sorts.map(({ name }) => name),
  )

  let rows: Row[] = []
  for (const conditions of filters) {
    const take = size + 1 - rows.length
    if (take === 0) break
    const where = narrowed(allowed, conditions)
    rows = rows.concat(
      await delegateOf(part, context).findMany({ where, orderBy, take, ...selection }),
    )
  }
  // No comparison matches NULL, so where none was expected later pages would silently lack rows.
  const nullable = sorts.find(
    ({ name, isNullable }) => !isNullable && rows.some((row) => row[name] == null),
  )
  if (nullable)
    throw unsortable(part, nullable.name, 'Choose a required column, or override getAll.')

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
