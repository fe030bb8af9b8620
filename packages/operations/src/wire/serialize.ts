import { isPlainObject, type WireOptions } from './format.js'

// Most strings need no escaping, and testing for that is cheaper than JSON.stringify.
const needsEscape = /[^ !#-[\]-\ud7ff\ue000-\uffff]/
const quote = (text: string): string =>
  needsEscape.test(text) ? JSON.stringify(text) : `"${text}"`

/** A key or an index; the root has none. A path is `prefix + segment`, joined only when needed. */
type Segment = string | number | undefined

/**
 * Writes a value as superjson text, in one pass. An object that appears twice is written twice.
 * A cycle or an unsupported value throws a TypeError that gives its path.
 *
 * @example
 * serialize({ at: new Date(0) })
 * // {"json":{"at":"1970-01-01T00:00:00.000Z"},"meta":{"values":{"at":["Date"]},"v":1}}
 */
export function serialize(
  value: unknown,
  options?: WireOptions,
  quoteDate: (date: Date) => string = JSON.stringify,
): string {
  // Each key as it is written first in an object, after another key, and in a path.
  const keys = new Map<string, [first: string, later: string, segment: string]>()
  const ancestors: object[] = []
  // Annotations so far, each led by a comma. Inside a Set, Map or Error their paths start anew.
  let notes = ''
  let notesFrom = 0
  let rootNote = ''

  function refuse(what: string, prefix: string, segment: Segment): never {
    const path = segment === undefined ? 'the root' : `\`${prefix}${segment}\``
    throw new TypeError(`Cannot send ${what} at ${path}. Convert it to plain data.`)
  }

  function annotated(json: string, type: string, prefix: string, segment: Segment): string {
    if (segment === undefined) rootNote = `[${type}]`
    else notes += `,"${prefix.slice(notesFrom)}${segment}":[${type}]`
    return json
  }

  function write(value: unknown, prefix: string, segment?: Segment): string {
    if (typeof value === 'string') return quote(value)
    if (
      value === null ||
      typeof value === 'boolean' ||
      (Number.isFinite(value) && !Object.is(value, -0))
    ) {
      return `${value as number}`
    }
    if (value instanceof Date) {
      if (Number.isNaN(value.getTime())) refuse('an invalid Date', prefix, segment)
      return annotated(quoteDate(value), '"Date"', prefix, segment)
    }
    if (typeof value === 'object') return writeObject(value, prefix, segment)
    if (value === undefined) return annotated('null', '"undefined"', prefix, segment)
    if (typeof value !== 'number' && typeof value !== 'bigint')
      refuse(`a ${typeof value}`, prefix, segment)
    return annotated(value === 0 ? '"-0"' : `"${value}"`, `"${typeof value}"`, prefix, segment)
  }

  function writeMembers(owner: object, members: object, prefix: string): string {
    ancestors.push(owner)
    let json = ''
    if (Array.isArray(members)) {
      for (let i = 0; i < members.length; i++) json += (i ? ',' : '') + write(members[i], prefix, i)
      json = `[${json}]`
    } else {
      for (const key in members) {
        // In this form V8 drops the check, and the loop beats Object.keys.
        if (!Object.prototype.hasOwnProperty.call(members, key)) continue
        let text = keys.get(key)
        if (!text) {
          const inPath = quote(key.replace(/[\\.]/g, '\\$&')).slice(1, -1)
          keys.set(key, (text = [`{${quote(key)}:`, `,${quote(key)}:`, inPath]))
        }
        json +=
          text[json ? 1 : 0] + write((members as Record<string, unknown>)[key], prefix, text[2])
      }
      json += json ? '}' : '{}'
    }
    ancestors.pop()
    return json
  }

  function writeObject(value: object, prefix: string, segment: Segment): string {
    if (ancestors.includes(value)) refuse('a cycle', prefix, segment)
    const inside = segment === undefined ? '' : `${prefix}${segment}.`
    if (Array.isArray(value) || isPlainObject(value)) return writeMembers(value, value, inside)

    const tag = (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag]
    const isDecimal = tag === 'Decimal' || (options?.Decimal && value instanceof options.Decimal)
    if (isDecimal || value instanceof RegExp || value instanceof URL) {
      const type = isDecimal
        ? '["custom","prisma.decimal"]'
        : value instanceof URL
          ? '"URL"'
          : '"regexp"'
      return annotated(quote(String(value as URL)), type, prefix, segment)
    }
    if (ArrayBuffer.isView(value) && tag !== 'DataView') {
      const elements = value as Float64Array
      // Elements such as NaN are strings with no annotation of their own.
      const before = notes
      const json =
        tag === 'Uint8Array' ? `[${elements.join()}]` : writeMembers(value, [...elements], inside)
      notes = before
      return annotated(json, `["typed-array","${tag}"]`, prefix, segment)
    }

    let type = value instanceof Set ? '"set"' : value instanceof Map ? '"map"' : '"Error"'
    let members: object
    if (value instanceof Error) {
      const { name, message, cause } = value
      members = 'cause' in value ? { name, message, cause } : { name, message }
    } else if (type === '"Error"')
      refuse(`an instance of ${value.constructor?.name}`, prefix, segment)
    else members = [...(value as Set<unknown>)]

    const outer = [notes, notesFrom] as const
    notes = ''
    notesFrom = inside.length
    const json = writeMembers(value, members, inside)
    if (notes) type += `,{${notes.slice(1)}}`
    ;[notes, notesFrom] = outer
    return annotated(json, type, prefix, segment)
  }

  const json = write(value, '')
  const values = notes ? `{${notes.slice(1)}}` : rootNote
  return values ? `{"json":${json},"meta":{"values":${values},"v":1}}` : `{"json":${json}}`
}
