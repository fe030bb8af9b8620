import { isPlainObject, type WireOptions } from './format.js'

type Holder = Record<string, unknown>
type Place = [holder: Holder, key: string]

interface Payload {
  json?: unknown
  meta?: { values?: unknown; referentialEqualities?: unknown; v?: number } | null
}

/** Sees each annotated value before it is revived, and throws to refuse it. */
export type Inspector = (type: string, raw: unknown) => void

function check(condition: unknown, problem = 'the value does not fit its annotation'): void {
  if (!condition) throw new Error(problem)
}

/** Before version 1 of the format, a backslash escaped only dots. */
function splitPath(path: string, version: unknown): string[] {
  if (!path.includes('\\')) return path.split('.')
  const keys = ['']
  for (const [text, escaped] of path.matchAll(version ? /\\([\\.])|[^]/g : /\\(\.)|[^]/g)) {
    if (text === '.') keys.push('')
    else keys[keys.length - 1] += escaped ?? text
  }
  return keys
}

/**
 * Reads parsed superjson, changing it in place. It cannot reach a prototype, but sets no limits:
 * what a client sent goes through `deserializeUntrusted`.
 *
 * @example
 * const value = deserialize(await response.json())
 */
export function deserialize(payload: unknown, options?: WireOptions, inspect?: Inspector): unknown {
  const { json, meta } = payload as Payload
  if (!meta) return json
  const root: Place = [{ json }, 'json']
  // Sets, Maps and Errors are filled last, so that paths lead through their plain forms.
  const plainForms = new Map<unknown, unknown>()
  const fills: (() => unknown)[] = []
  let at = ''

  function find([holder, key]: Place, path: string): Place {
    for (const next of splitPath((at = path), meta?.v)) {
      holder = (plainForms.get(holder[key]) ?? holder[key]) as Holder
      key = next
      // Own data only: neither `constructor`, nor an array's `length`, nor a Decimal's insides.
      const isData = Array.isArray(holder) || isPlainObject(holder)
      check(isData && {}.propertyIsEnumerable.call(holder, key), 'there is no such path')
    }
    return [holder, key]
  }

  function later<T>(value: T, raw: unknown, fill: (value: T) => unknown): T {
    plainForms.set(value, raw)
    fills.push(() => fill(value))
    return value
  }

  function revive(annotation: unknown, raw: unknown): unknown {
    // Such as "Date", "custom,prisma.decimal" or "typed-array,Uint8Array".
    const type = String(annotation)
    inspect?.(type, raw)
    if (typeof raw === 'string') {
      if (type === 'Date') return new Date(raw)
      if (type === 'bigint') return BigInt(raw)
      if (type === 'number') return Number(raw)
      if (type === 'URL') return new URL(raw)
      if (type === 'regexp') {
        const end = raw.lastIndexOf('/')
        return new RegExp(raw.slice(1, end), raw.slice(end + 1))
      }
      if (type === 'custom,prisma.decimal') return options?.Decimal ? new options.Decimal(raw) : raw
    } else if (Array.isArray(raw)) {
      if (type === 'set') return later(new Set(), raw, (set) => raw.forEach((v) => set.add(v)))
      if (type === 'map') {
        return later(new Map(), raw, (map) => raw.forEach(([k, v]) => map.set(k, v)))
      }
      const name = /^typed-array,(((Big)?(Ui|I)nt|Float)\d+(Clamped)?Array)$/.exec(type)?.[1]
      // The constructors themselves convert strings such as "NaN" and "12".
      if (name)
        return new (globalThis as unknown as Record<string, Uint8ArrayConstructor>)[name]!(raw)
    } else if (type === 'Error' && isPlainObject(raw)) {
      return later(new Error(raw.message as string), raw, (error) => {
        if (raw.name !== 'Error') error.name = raw.name as string
        if ('cause' in raw) error.cause = raw.cause
      })
    }
    return check(type === 'undefined' && raw === null)
  }

  function annotate(place: Place, tree: unknown): void {
    const isTyped = Array.isArray(tree)
    const [holder, key] = place
    if (isTyped) holder[key] = revive(tree[0], holder[key])
    for (const [path, child] of Object.entries((isTyped ? tree[1] : tree) ?? {})) {
      annotate(find(place, path), child)
    }
  }

  try {
    annotate(root, meta.values)
    const shared = meta.referentialEqualities ?? {}
    // The list form holds references to the root.
    check(!Array.isArray(shared), `a cycle at \`${(shared as string[][])[0]?.[0]}\``)
    for (const [path, others] of Object.entries(shared as Record<string, string[]>)) {
      const [source, sourceKey] = find(root, path)
      for (const other of others) {
        const [holder, key] = find(root, other)
        holder[key] = source[sourceKey]
      }
    }
    for (const fill of fills) fill()
  } catch (error) {
    const path = at ? `\`${at}\`` : 'the root'
    throw new TypeError(`Cannot read ${path}: ${(error as Error).message}`)
  }
  return root[0].json
}
