// What a caller may put in a column. Prisma reads objects as operators (`{ increment: 1 }`,
// `{ not: 0 }`), so every value must be checked against its column's type before Prisma sees it.
import { isPlainObject } from '../../wire/format.js'
import { isDecimalText } from '../../wire/inspect.js'
import type { Column } from './columns.js'

/** PostgreSQL stores neither NUL nor half a surrogate pair. */
const isText = (value: unknown): value is string =>
  typeof value === 'string' && !value.includes('\0') && !/\p{Cs}/u.test(value)

function isDate(value: unknown): boolean {
  const isIso =
    isText(value) && /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d)$/.test(value)
  const date = isIso ? new Date(value) : value
  return date instanceof Date && date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999
}

function isDecimal(value: unknown): boolean {
  const isInstance = Object.prototype.toString.call(value) === '[object Decimal]'
  const text = isInstance || typeof value === 'number' ? (value as number).toString() : value
  return typeof text === 'string' && /\d/.test(text) && isDecimalText(text)
}

// Prisma acts on these keys wherever it finds them, even inside a JSON value.
const PRISMA_MARKERS = ['$type', '__prismaRawParameters__']

function isJson(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isJson)
  if (!isPlainObject(value)) {
    return value === null || typeof value === 'boolean' || Number.isFinite(value) || isText(value)
  }
  return Object.entries(value).every(
    ([key, inner]) =>
      isText(key) && !PRISMA_MARKERS.includes(key) && (inner === undefined || isJson(inner)),
  )
}

const TYPES: Record<string, [expected: string, test: (value: unknown) => boolean]> = {
  String: ['a string', isText],
  Boolean: ['true or false', (value) => typeof value === 'boolean'],
  Int: ['a whole number', Number.isSafeInteger],
  Float: ['a number', Number.isFinite],
  BigInt: [
    'a 64-bit whole number',
    (value) =>
      typeof value === 'bigint' ? BigInt.asIntN(64, value) === value : Number.isSafeInteger(value),
  ],
  Decimal: ['a decimal number', isDecimal],
  DateTime: ['a date', isDate],
  Bytes: ['a Uint8Array', (value) => value instanceof Uint8Array],
  Json: ['plain JSON', isJson],
}

/** Why `value` is not one value of this type, if it is not. Prisma itself checks enums' members. */
export function findScalarFault({ type }: Column, value: unknown): string | undefined {
  const [expected, test] = TYPES[type] ?? TYPES.String!
  return test(value) ? undefined : `Expected ${expected}`
}

/** Why `value` cannot be written to this column, if it cannot. */
export function findFault(column: Column, value: unknown): string | undefined {
  // When it is unknown whether this is a list, refuse whatever a list would take for an operator.
  const isOperator =
    isPlainObject(value) && Object.keys(value).every((key) => /^(set|push)$/.test(key))
  if (column.isList === undefined && isOperator && Object.keys(value).length > 0)
    return 'Not an allowed value'
  if (!(column.isList ?? Array.isArray(value))) return findScalarFault(column, value)
  if (!Array.isArray(value)) return 'Expected a list'
  return value.map((item) => findScalarFault(column, item)).find(Boolean)
}
