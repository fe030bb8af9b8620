import { isPlainObject, type WireOptions } from './format.js'

export type Holder = Record<string, unknown>

export interface Payload extends Holder {
  json?: unknown
  meta?: { values?: unknown; referentialEqualities?: unknown; v?: number } | null
}

/**
 * Before version 1 of the format, a backslash escaped only dots. This loop is much faster than
 * `split`, even on a path with no escapes.
 */
export function splitPath(path: string, version: unknown): string[] {
  const keys: string[] = []
  let key = ''
  let from = 0
  for (let i = 0; i < path.length; i++) {
    if (path[i] === '.') {
      keys.push(key + path.slice(from, i))
      key = ''
      from = i + 1
    } else if (path[i] === '\\' && (path[i + 1] === '.' || (version && path[i + 1] === '\\'))) {
      key += path.slice(from, i)
      from = ++i
    }
  }
  keys.push(key + path.slice(from))
  return keys
}

/** Admits own data only: neither `constructor`, nor an array's `length`, nor a Decimal's insides. */
export function holderOf(value: unknown, key: string): Holder {
  const isData = Array.isArray(value) ? key !== 'length' : isPlainObject(value)
  if (isData && Object.hasOwn(value as Holder, key)) return value as Holder
  throw new Error('there is no such path')
}

/** `type` is an annotation as text: `Date`, `custom,prisma.decimal`, `typed-array,Uint8Array`. */
export function revive(type: string, raw: unknown, options?: WireOptions): unknown {
  if (typeof raw === 'string') {
    if (type === 'Date') return new Date(raw)
    if (type === 'bigint') return BigInt(raw)
    if (type === 'number') return Number(raw)
    if (type === 'URL') return new URL(raw)
    if (type === 'custom,prisma.decimal') return options?.Decimal ? new options.Decimal(raw) : raw
    const end = raw.lastIndexOf('/')
    if (type === 'regexp') return new RegExp(raw.slice(1, end), raw.slice(end + 1))
  } else if (Array.isArray(raw)) {
    if (type === 'set') return new Set(raw)
    if (type === 'map') return new Map(raw)
    const name = /^typed-array,(\w+\d(Clamped)?Array)$/.exec(type)?.[1]
    // The constructors themselves convert strings such as "NaN" and "12".
    if (name)
      return new (globalThis as unknown as Record<string, Uint8ArrayConstructor>)[name]!(raw)
  } else if (type === 'Error' && isPlainObject(raw)) {
    // As the options, `raw` supplies the cause if it has one.
    const error = new Error(raw.message as string, raw)
    if (raw.name !== 'Error') error.name = raw.name as string
    return error
  } else if (type === 'undefined' && raw === null) return undefined
  throw new Error('the value does not fit its annotation')
}

/**
 * Reads parsed superjson, changing it in place. It cannot reach a prototype, but it sets no limits
 * and leaves shared objects as copies: what a client sent goes through `deserializeUntrusted`.
 *
 * @example
 * const value = deserialize(await response.json())
 */
export function deserialize(payload: unknown, options?: WireOptions, reviver = revive): unknown {
  const { meta } = payload as Payload
  let at = ''

  /** A tree is `[type]`, `[type, children]` or just the children, by their paths from here. */
  function annotate(holder: Holder, key: string, tree: unknown, here: string): void {
    const isTyped = Array.isArray(tree)
    const children = (isTyped ? tree[1] : tree) as Holder
    for (const path of children ? Object.keys(children) : []) {
      at = here ? `${here}.${path}` : path
      let inner = holder
      let innerKey = key
      for (const next of splitPath(path, meta?.v)) {
        inner = holderOf(inner[innerKey], next)
        innerKey = next
      }
      annotate(inner, innerKey, children[path], at)
    }
    at = here
    if (isTyped) holder[key] = reviver(String(tree[0]), holder[key], options)
  }

  try {
    annotate(payload as Payload, 'json', meta?.values, '')
  } catch (error) {
    throw new TypeError(`Cannot read ${at ? `\`${at}\`` : 'the root'}: ${(error as Error).message}`)
  }
  return (payload as Payload).json
}
