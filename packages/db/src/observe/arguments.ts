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
