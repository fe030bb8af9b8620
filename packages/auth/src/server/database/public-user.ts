import type { AuthUser } from '../config/hooks.js'
import type { Fields } from '../fields.js'
import type { UserRow } from './tables.js'

/**
 * A deep copy without the hidden fields, which the guarded client has made non-enumerable. Its
 * holder may change it freely: the original can be in the session cache.
 */
export function publicUser(row: UserRow): AuthUser {
  return copyFields(row) as AuthUser
}

function copyFields(fields: Fields): Fields {
  const result = { ...fields }
  for (const key in result) result[key] = copy(result[key])
  return result
}

function copy(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (value instanceof Date) return new Date(value)
  if (Array.isArray(value)) return value.map(copy)
  if (value instanceof Uint8Array) return new Uint8Array(value)
  const prototype: unknown = Object.getPrototypeOf(value)
  // What remains is Json or a Decimal, and no method of a Decimal changes it.
  return prototype === Object.prototype || prototype === null ? copyFields(value as Fields) : value
}
