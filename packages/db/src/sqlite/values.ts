import type { Dialect } from '../sql/long-lists.js'

export const SQLITE: Dialect = {
  name: 'SQLite',
  maxParameters: 32_766,
  placeholder: /\?(\d*)/,
  literal,
}

export function toSqlite(value: unknown): unknown {
  if (typeof value === 'string' && value.includes('\0')) throw nulError()
  if (typeof value === 'boolean') return Number(value)
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) !== value) {
    throw new RangeError(`${value} does not fit the 64 bits of a SQLite integer.`)
  }
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw new RangeError(`SQLite cannot store the number ${value}.`)
  }
  if (value instanceof Uint8Array) return Buffer.from(value.buffer, value.byteOffset, value.length)
  if (typeof value === 'object' && value !== null) {
    throw new TypeError(
      'SQLite takes no list or object as a parameter. Use Prisma.join() for a list.',
    )
  }
  return value ?? null
}

/** SQLite would store the text, and read it back cut off at the NUL. The code is PostgreSQL's. */
function nulError(): Error {
  const message = 'Text cannot contain the character NUL. Store it in a Bytes field.'
  const cause = { kind: 'sqlite', originalCode: '22021', originalMessage: message, message }
  return Object.assign(new Error(message, { cause }), { name: 'DriverAdapterError' })
}

export function fromSqlite(value: unknown): unknown {
  if (typeof value === 'bigint') {
    const number = Number(value)
    return Number.isSafeInteger(number) ? number : value
  }
  return value instanceof Uint8Array ? new Uint8Array(value).buffer : value
}

/** Takes what `toSqlite` gives. */
function literal(value: unknown): string {
  if (typeof value === 'string') return `'${value.replaceAll("'", "''")}'`
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return String(value)
  if (typeof value === 'number') return exactFloat(value)
  return Buffer.isBuffer(value) ? `x'${value.toString('hex')}'` : 'NULL'
}

/** SQLite can misread the last digit of a decimal. An integer scaled by powers of two is exact. */
function exactFloat(value: number): string {
  const isLarge = Number.isInteger(value)
  let whole = value
  let bits = 0
  for (; !Number.isSafeInteger(whole); bits++) whole = isLarge ? whole / 2 : whole * 2
  let sql = `${whole}.0`
  for (; bits > 0; bits -= 52) sql += `${isLarge ? '*' : '/'}${2 ** Math.min(bits, 52)}`
  return `(${sql})`
}
