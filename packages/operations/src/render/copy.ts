import { isPlainObject } from '../wire/format.js'

const unusual = Symbol('needs the codec')

/**
 * Gives what encoding and decoding a result would, if it is made of plain objects, lists, dates and
 * primitives. For any other it gives nothing. The result has been encoded, so it has no cycle.
 */
export function copyOf(output: unknown): object | undefined {
  const result = copy(output)
  return typeof result === 'object' && result ? result : undefined
}

function copy(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (value instanceof Date) return new Date(value.getTime())
  if (Array.isArray(value)) {
    const items: unknown[] = []
    for (const item of value) {
      const own = copy(item)
      if (own === unusual) return unusual
      items.push(own)
    }
    return items
  }
  if (!isPlainObject(value)) return unusual
  const fields: Record<string, unknown> = {}
  for (const key in value) {
    const own = copy(value[key])
    if (own === unusual || key === '__proto__' || !Object.hasOwn(value, key)) return unusual
    fields[key] = own
  }
  return fields
}
