import { isPlainObject, type WireOptions } from './format.js'
import { isoDate } from './iso-date.js'

// Most strings need no escaping, and testing for that is cheaper than JSON.stringify.
const needsEscape = /[^ !#-[\]-\ud7ff\ue000-\uffff]/
const quote = (text: string): string =>
  needsEscape.test(text) ? JSON.stringify(text) : `"${text}"`

/** A key as it is written first in an object, after another key, and in an annotation's path. */
type KeyText = [first: string, later: string, segment: string]

function keyText(key: string): KeyText {
  const name = `${quote(key)}:`
  return [`{${name}`, `,${name}`, quote(key.replace(/[\\.]/g, '\\$&')).slice(1, -1)]
}

/**
 * Writes a value as superjson text, in one pass. An object that appears twice is written twice.
 * A cycle or an unsupported value throws a TypeError that gives its path.
 *
 * @example
 * serialize({ at: new Date(0) })
 * // {"json":{"at":"1970-01-01T00:00:00.000Z"},"meta":{"values":{"at":["Date"]},"v":1}}
 */
export function serialize(value: unknown, options?: WireOptions): string {
  const keys = new Map<string, KeyText>()
  const ancestors: object[] = []
  let json = '{"json":'
  // Annotations so far, each led by a comma. Inside a Set, Map or Error their paths start anew.
  let notes = ''
  let notesFrom = 0
  let rootNote = ''

  // A value's path is `prefix + segment`; it is joined only when needed. The root has no segment.
  type Segment = string | number | undefined

  function note(prefix: string, segment: Segment, type: string): void {
    if (segment === undefined) rootNote = `[${type}]`
    else notes += `,"${notesFrom ? prefix.slice(notesFrom) : prefix}${segment}":[${type}]`
  }

  function refuse(what: string, prefix: string, segment: Segment): never {
    const path = segment === undefined ? 'the root' : `\`${prefix}${segment}\``
    throw new TypeError(
      `Cannot send ${what} at ${path}. Leave it out, or convert it to plain data.`,
    )
  }

  function write(value: unknown, prefix: string, segment?: Segment): void {
    let type: string
    if (typeof value === 'string') {
      json += quote(value)
      return
    } else if (
      value === null ||
      typeof value === 'boolean' ||
      (Number.isFinite(value) && !Object.is(value, -0))
    ) {
      json += value as number
      return
    } else if (value instanceof Date) {
      if (Number.isNaN(value.getTime())) refuse('an invalid Date', prefix, segment)
      json += `"${isoDate(value)}"`
      type = '"Date"'
    } else if (typeof value === 'object') {
      type = writeObject(value, prefix, segment)
    } else if (value === undefined) {
      json += 'null'
      type = '"undefined"'
    } else if (typeof value === 'number' || typeof value === 'bigint') {
      json += value === 0 ? '"-0"' : `"${value}"`
      type = `"${typeof value}"`
    } else refuse(`a ${typeof value}`, prefix, segment)
    if (type) note(prefix, segment, type)
  }

  /** Returns the object's annotation, which is empty for arrays and plain objects. */
  function writeObject(value: object, prefix: string, segment: Segment): string {
    if (ancestors.includes(value)) refuse('a cycle', prefix, segment)
    const inside = segment === undefined ? '' : `${prefix}${segment}.`

    function writeMembers(members: object): void {
      ancestors.push(value)
      let count = 0
      if (Array.isArray(members)) {
        json += '['
        for (; count < members.length; count++) {
          if (count) json += ','
          write(members[count], inside, count)
        }
        json += ']'
      } else {
        for (const key of Object.keys(members)) {
          let text = keys.get(key)
          if (!text) keys.set(key, (text = keyText(key)))
          json += text[count++ ? 1 : 0]
          write((members as Record<string, unknown>)[key], inside, text[2])
        }
        json += count ? '}' : '{}'
      }
      ancestors.pop()
    }

    function writeAs(type: string, members: object): string {
      const outer = [notes, notesFrom] as const
      notes = ''
      notesFrom = inside.length
      writeMembers(members)
      if (notes) type += `,{${notes.slice(1)}}`
      ;[notes, notesFrom] = outer
      return type
    }

    if (Array.isArray(value) || isPlainObject(value)) {
      writeMembers(value)
      return ''
    }
    if (value instanceof Set) return writeAs('"set"', [...value])
    if (value instanceof Map) return writeAs('"map"', [...value])
    if (value instanceof Error) {
      const { name, message, cause } = value
      return writeAs('"Error"', 'cause' in value ? { name, message, cause } : { name, message })
    }
    const tag = (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag]
    if (ArrayBuffer.isView(value) && tag !== 'DataView') {
      // Elements such as NaN are written as strings, and need no annotation of their own.
      if (tag === 'Uint8Array') json += `[${(value as Uint8Array).join()}]`
      else writeAs('', [...(value as Float64Array)])
      return `["typed-array","${tag}"]`
    }
    const isDecimal = tag === 'Decimal' || (options?.Decimal && value instanceof options.Decimal)
    if (isDecimal || value instanceof RegExp || value instanceof URL) {
      json += quote((value as URL).toString())
      return isDecimal ? '["custom","prisma.decimal"]' : value instanceof URL ? '"URL"' : '"regexp"'
    }
    return refuse(`an instance of ${value.constructor?.name}`, prefix, segment)
  }

  write(value, '')
  const values = notes ? `{${notes.slice(1)}}` : rootNote
  return values ? `${json},"meta":{"values":${values},"v":1}}` : `${json}}`
}
