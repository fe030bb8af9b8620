import { MAX_SCOPE_VALUES } from '@app/kit/server'

/** Some part of the arguments of a Prisma call, which Prisma has not yet validated. */
export type Fields = Record<string, unknown>

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null
}

/** Prisma takes one object or a list of them nearly everywhere. */
export function oneOrMany(value: unknown): Fields[] {
  if (Array.isArray(value)) return value.filter(isFields)
  return isFields(value) ? [value] : []
}

/** The arguments as they are now: the caller may reuse its objects before the result is in. */
export function snapshot(args: unknown): Fields {
  return isFields(args) ? (copy(args) as Fields) : {}
}

function copy(value: unknown): unknown {
  if (!isFields(value)) return value
  if (Array.isArray(value)) return value.length > MAX_SCOPE_VALUES ? value.slice() : value.map(copy)
  if (Object.getPrototypeOf(value) !== Object.prototype) return value
  const fields = { ...value }
  for (const key in fields) if (isFields(fields[key])) fields[key] = copy(fields[key])
  return fields
}
