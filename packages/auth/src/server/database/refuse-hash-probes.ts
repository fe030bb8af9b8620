import { isRecord } from '@app/kit'
import { HttpError } from '@app/operations/server'
import type { Relations } from './relations.js'

// The last five are nested writes whose argument is itself a filter.
const filters = new Set(
  'where having orderBy cursor connect set disconnect delete deleteMany'.split(' '),
)

// Under these keys a query is still about the same model.
const structure = new Set([
  ...filters,
  ...'AND OR NOT is isNot some every none _min _max _count select include data'.split(' '),
  ...'create connectOrCreate update updateMany upsert'.split(' '),
])

/**
 * Refuses to filter or sort by the password hash. An operation that passes on the client's `where`
 * would otherwise give the hash away, one `startsWith` at a time.
 */
export function refuseHashProbes(
  args: unknown,
  root: string,
  userEntity: string,
  relations: Relations,
): void {
  function visit(node: unknown, model: string, inFilter: boolean): void {
    if (Array.isArray(node)) return node.forEach((item) => visit(item, model, inFilter))
    if (!isRecord(node)) return
    for (const [key, value] of Object.entries(node)) {
      const related = relations.get(model)?.get(key)
      if (related) visit(value, related, inFilter)
      else if (structure.has(key)) visit(value, model, inFilter || filters.has(key))
      else if (inFilter && key === 'password' && model === userEntity && !isNullTest(value)) {
        throw new HttpError(
          400,
          `A query cannot filter or sort by ${userEntity}.password, other than by null. To check a password, use verifyPassword().`,
        )
      }
    }
  }
  visit(args, root, false)
}

function isNullTest(filter: unknown): boolean {
  return filter == null || (isRecord(filter) && Object.values(filter).every(isNullTest))
}
