// The server's side of decoding: no input may cost much more than its size. Browsers never load it.
import { deserialize, type Inspector } from './deserialize.js'
import { isPlainObject, type WireOptions } from './format.js'

export const DEFAULT_DEPTH_LIMIT = 100
const MAX_DIGITS = 1000
const MAX_REGEXP_CHARACTERS = 1000

export interface UntrustedWireOptions extends WireOptions {
  /** How many arrays and objects may enclose a value. 100 by default. */
  maxDepth?: number | undefined
}

/** The exponent is bounded because Prisma writes a Decimal out in full. */
export function isDecimalText(text: string): boolean {
  return (
    text.length <= MAX_DIGITS &&
    /^(NaN|[+-]?(Infinity|(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,3})?))$/i.test(text)
  )
}

function isElement(element: unknown): boolean {
  if (typeof element === 'number') return true
  return typeof element === 'string' && /^(NaN|-?(Infinity|\d{1,20}))$/.test(element)
}

function createInspector(): Inspector {
  let regexpCharacters = 0
  function findProblem(type: string, raw: unknown): string | false {
    if (Array.isArray(raw)) {
      if (type === 'set') return false
      if (type !== 'map') return !raw.every(isElement) && 'the value does not fit its annotation'
      const isPair = (entry: unknown): boolean => Array.isArray(entry) && entry.length === 2
      return !raw.every(isPair) && 'a Map must be a list of pairs'
    }
    if (isPlainObject(raw)) {
      const isError = typeof raw.name === 'string' && typeof raw.message === 'string'
      return type === 'Error' && !isError && 'an Error must have a name and a message'
    }
    if (typeof raw !== 'string') return false
    switch (type) {
      case 'Date':
        return Number.isNaN(Date.parse(raw)) && 'it is not a date'
      case 'number':
        return !/^(NaN|-?Infinity|-0)$/.test(raw) && 'it is not NaN, an infinity or -0'
      case 'bigint':
        return !/^-?\d{1,1000}$/.test(raw) && `a BigInt must have 1 to ${MAX_DIGITS} digits`
      case 'custom,prisma.decimal':
        return (
          !isDecimalText(raw) &&
          `a Decimal must be a number of at most ${MAX_DIGITS} characters, with an exponent below 1000`
        )
      case 'URL':
        // Punycode takes time that grows with the square of a host's length.
        return /[^!-~]/.test(raw) && !raw.startsWith('data:') && 'a URL must be given as its href'
      case 'regexp':
        // Merely parsing a few characters of set notation can take milliseconds.
        regexpCharacters += raw.length
        return (
          (regexpCharacters > MAX_REGEXP_CHARACTERS || !/^\/[^]+\/[dgimsuy]*$/.test(raw)) &&
          `RegExps may have ${MAX_REGEXP_CHARACTERS} characters in all, and no v flag`
        )
      default:
        return false
    }
  }
  return (type, raw) => {
    const problem = findProblem(type, raw)
    if (problem) throw new Error(problem)
  }
}

/** A value's size with every reference written out. Throws at the first limit that it passes. */
function measure(root: unknown, maxDepth: number, maxSize: number): number {
  const ancestors: unknown[] = []
  const path: (string | number)[] = []
  let size = 0

  function refuse(problem: string): never {
    const shown = path.length > 12 ? [...path.slice(0, 12), '…'] : path
    throw new TypeError(`Cannot read \`${shown.join('.')}\`: ${problem}`)
  }

  function visit(value: unknown): void {
    const isList = typeof value === 'string' || ArrayBuffer.isView(value)
    size += 1 + (isList ? (value as string).length : 0)
    if (value instanceof URL) size += value.href.length
    if (typeof value === 'bigint') size += value.toString(16).length
    if (size > maxSize) refuse('shared references make the value far larger than its text')
    if (typeof value !== 'object' || value === null) return

    let members = value as Record<string, unknown> | unknown[]
    if (value instanceof Set || value instanceof Map) members = [...value]
    else if (value instanceof Error) members = { message: value.message, cause: value.cause }
    else if (!Array.isArray(value) && !isPlainObject(value)) return

    if (maxSize < Infinity && ancestors.includes(value)) refuse('it is a cycle')
    if (ancestors.push(value) > maxDepth) refuse(`it is nested more than ${maxDepth} levels deep`)
    for (const key of Array.isArray(members) ? members.keys() : Object.keys(members)) {
      path.push(key)
      // Harmless here, but `Object.assign` in a handler would turn it into a prototype.
      if (key === '__proto__') refuse('that key is not allowed')
      if (typeof key === 'string') size += key.length
      visit((members as Record<string, unknown>)[key])
      path.pop()
    }
    ancestors.pop()
  }

  visit(root)
  return size
}

/**
 * Reads parsed superjson from anyone, changing it in place. Input that is malformed, cyclic or past
 * a limit throws a TypeError that gives its path.
 *
 * @example
 * const args = deserialize(JSON.parse(text), { Decimal: Prisma.Decimal })
 */
export function deserializeUntrusted(payload: unknown, options?: UntrustedWireOptions): unknown {
  if (!isPlainObject(payload) || !('json' in payload || Object.keys(payload).length === 0)) {
    throw new TypeError('The body is not superjson. Send the arguments as {"json": arguments}.')
  }
  const { json, meta } = payload
  const maxDepth = options?.maxDepth ?? DEFAULT_DEPTH_LIMIT
  const size = typeof json === 'object' && json ? measure(json, maxDepth, Infinity) : 0
  if (meta == null) return json
  if (!isPlainObject(meta)) throw new TypeError('The body\'s "meta" must be an object.')
  const value = deserialize(payload, options, createInspector())
  // With superjson's `dedupe`, a repeated object is sent once: allow some growth, but no bomb.
  if (meta.referentialEqualities) measure(value, maxDepth, size * 10 + 10_000)
  return value
}
