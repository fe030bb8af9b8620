import { isRecord } from '@app/kit'

export function isUniqueViolation(error: unknown): boolean {
  return isRecord(error) && error.code === 'P2002'
}

export function isForeignKeyViolation(error: unknown): boolean {
  return isRecord(error) && error.code === 'P2003'
}

/** True when Prisma refused the arguments: a value of the wrong type, or one that does not fit. */
export function isBadValue(error: unknown): boolean {
  if (!isRecord(error)) return false
  return (
    error.name === 'PrismaClientValidationError' ||
    ['P2000', 'P2003', 'P2007', 'P2011', 'P2020'].includes(String(error.code))
  )
}
