import { isFields } from './tables.js'

export function isUniqueViolation(error: unknown): boolean {
  return isFields(error) && error.code === 'P2002'
}

/** True when Prisma refused the arguments: a value of the wrong type, or one that does not fit. */
export function isBadValue(error: unknown): boolean {
  if (!isFields(error)) return false
  return (
    error.name === 'PrismaClientValidationError' ||
    ['P2000', 'P2003', 'P2007', 'P2011', 'P2020'].includes(String(error.code))
  )
}

/** PostgreSQL cannot store NUL, and no database can store half of a surrogate pair. */
export function isStorable(text: string): boolean {
  return !text.includes('\0') && !/\p{Surrogate}/u.test(text)
}
