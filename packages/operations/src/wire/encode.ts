import { isPlainObject, type WireOptions } from './format.js'

// Most strings need no escaping, and testing for that is cheaper than JSON.stringify.
const needsEscape = /[^ !#-[\]-\ud7ff\ue000-\uffff]/
const quote = (text: string): string =>
  needsEscape.test(text) ? JSON.stringify(text) : `"${text}"`

/** Recent short keys, as each is written first in an object, after another key, and in a path. */
const keys = new Map<string, [first: string, later: string, segment: string]>()

/** A key or an index; the root has none. A path is `prefix + segment`, joined only when needed. */
type Segment = string | number | undefined

/** Text that `encode` only ever adds to, so its owner may take away what is there so far. */
export interface Draft {
  text: string
}

/**
 * Writes a value's JSON into `json`, and its annotations, each led by a comma, into `notes`. Gives
 * the root's own annotation, if it has one. `afterItem` is called after each item of a list.
 */
export function encode(
  value: unknown,
  json: Draft,
  notes: Draft,
  options?: WireOptions,
  quoteDate: (date: Date) => string = JSON.stringify,
  afterItem?: () => void,
): string {
  const ancestors: object[] = []
  // Inside a Set, Map or Error, the paths of annotations start anew.
  let notesFrom = 0
  let rootNote = ''

  function refuse(what: string, prefix: string, segment: Segment): never {
    const path = segment === undefined ? 'the root' : `\`${prefix}${segment}\``
    // Prisma's promises are plain objects, so one is found by its `then`.
    const fix =
      segment === 'then' || /Promise/.test(what) ? 'Add await' : 'Convert it to plain data'
    throw new TypeError(`Cannot send ${what} at ${path}. ${fix}.`)
  }

  function annotate(text: string, type: string, prefix: string, segment: Segment): void {
    json.text += text
    if (segment === undefined) rootNote = `[${type}]`
    else notes.text += `,"${prefix.slice(notesFrom)}${segment}":[${type}]`
  }

  function write(value: unknown, prefix: string, segment?: Segment): void {
    if (typeof value === 'string') json.text += quote(value)
    else if (
      value === null ||
      typeof value === 'boolean' ||
      (Number.isFinite(value) && !Object.is(value, -0))
    ) {
      json.text += `${value as number}`
    } else if (value instanceof Date) {
      if (Number.isNaN(value.getTime())) refuse('an invalid Date', prefix, segment)
      annotate(quoteDate(value), '"Date"', prefix, segment)
    } else if (typeof value === 'object') writeObject(value, prefix, segment)
    else if (value === undefined) annotate('null', '"undefined"', prefix, segment)
    else if (typeof value === 'number' || typeof value === 'bigint') {
      annotate(value === 0 ? '"-0"' : `"${value}"`, `"${typeof value}"`, prefix, segment)
    } else refuse(`a ${typeof value}`, prefix, segment)
  }

  function writeMembers(owner: object, members: object, prefix: string): void {
    ancestors.push(owner)
    if (Array.isArray(members)) {
      json.text += '['
      for (let i = 0; i < members.length; i++) {
        if (i) json.text += ','
        write(members[i], prefix, i)
        afterItem?.()
      }
      json.text += ']'
    } else {
      let count = 0
      for (const key in members) {
        // In this form V8 drops the check, and the loop beats Object.keys.
        if (!Object.prototype.hasOwnProperty.call(members, key)) continue
        let forms = keys.get(key)
        if (!forms) {
          const inPath = quote(key.replace(/[\\.]/g, '\\$&')).slice(1, -1)
          forms = [`{${quote(key)}:`, `,${quote(key)}:`, inPath]
          if (keys.size > 2000) keys.clear()
          if (key.length < 100) keys.set(key, forms)
        }
        json.text += forms[count++ ? 1 : 0]
        write((members as Record<string, unknown>)[key], prefix, forms[2])
      }
      json.text += count ? '}' : '{}'
    }
    ancestors.pop()
  }

  /** Gives the members' annotations, and leaves them out of the notes around. */
  function writeApart(owner: object, members: object, prefix: string): string {
    const outer = [notes, notesFrom] as const
    const inner = (notes = { text: '' })
    notesFrom = prefix.length
    writeMembers(owner, members, prefix)
    ;[notes, notesFrom] = outer
    return inner.text
  }

  function writeObject(value: object, prefix: string, segment: Segment): void {
    if (ancestors.includes(value)) refuse('a cycle', prefix, segment)
    const inside = segment === undefined ? '' : `${prefix}${segment}.`
    if (Array.isArray(value) || isPlainObject(value)) return writeMembers(value, value, inside)

    if (options?.files && value instanceof Blob) {
      return annotate(`${options.files.push(value) - 1}`, '"file"', prefix, segment)
    }
    const tag = (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag]
    const isDecimal = tag === 'Decimal' || (options?.Decimal && value instanceof options.Decimal)
    if (isDecimal || value instanceof RegExp || value instanceof URL) {
      const type = isDecimal
        ? '["custom","prisma.decimal"]'
        : value instanceof URL
          ? '"URL"'
          : '"regexp"'
      return annotate(quote(String(value as URL)), type, prefix, segment)
    }
    if (ArrayBuffer.isView(value) && tag !== 'DataView') {
      const elements = value as Float64Array
      if (tag === 'Uint8Array') json.text += `[${elements.join()}]`
      // Elements such as NaN are strings with no annotation of their own.
      else writeApart(value, [...elements], inside)
      return annotate('', `["typed-array","${tag}"]`, prefix, segment)
    }

    const type = value instanceof Set ? '"set"' : value instanceof Map ? '"map"' : '"Error"'
    let members: object
    if (value instanceof Error) {
      const { name, message, cause } = value
      members = 'cause' in value ? { name, message, cause } : { name, message }
    } else if (type === '"Error"')
      refuse(`an instance of ${value.constructor?.name}`, prefix, segment)
    else members = [...(value as Set<unknown>)]

    const inner = writeApart(value, members, inside)
    annotate('', inner ? `${type},{${inner.slice(1)}}` : type, prefix, segment)
  }

  write(value, '')
  return rootNote
}
