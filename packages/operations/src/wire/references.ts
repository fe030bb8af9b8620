// superjson clients say which of the objects they send are one and the same. With its `dedupe`
// option they send only the first, and null for the rest.
import { holderOf, splitPath, type Holder, type Payload } from './deserialize.js'
import { createInspector } from './inspect.js'

/** The array or object that each Set, Map and Error was made from. Paths lead through these. */
export type PlainForms = Map<unknown, unknown>

function refill(value: unknown, plain: unknown): void {
  if (value instanceof Set) {
    value.clear()
    for (const item of plain as unknown[]) value.add(item)
  } else if (value instanceof Map) {
    value.clear()
    for (const [key, item] of plain as unknown[][]) value.set(key, item)
  } else if ('cause' in (plain as Holder)) (value as Error).cause = (plain as Holder).cause
}

/** Applies `meta.referentialEqualities` to a revived payload. The result may be cyclic or huge. */
export function shareReferences(payload: Payload, plainForms: PlainForms): void {
  const shared = payload.meta?.referentialEqualities as Record<string, string[]>
  let at = ''

  function find(path: string): [Holder, string] {
    let holder: Holder = payload
    let key = 'json'
    for (const next of splitPath(path, payload.meta?.v)) {
      at = path
      holder = holderOf(plainForms.get(holder[key]) ?? holder[key], next)
      key = next
    }
    return [holder, key]
  }

  try {
    // The list form holds references to the root.
    if (Array.isArray(shared)) {
      at = String(shared[0]?.[0])
      throw new Error('it is a cycle')
    }
    for (const [path, others] of Object.entries(shared)) {
      const [source, sourceKey] = find(path)
      for (const other of others) {
        const [holder, key] = find(other)
        holder[key] = source[sourceKey]
      }
    }
    // References may have changed what a Set or a Map holds, so its limits are checked again.
    const inspect = createInspector()
    for (const [value, plain] of plainForms) {
      if (Array.isArray(plain)) inspect(value instanceof Set ? 'set' : 'map', plain)
      refill(value, plain)
    }
  } catch (error) {
    throw new TypeError(`Cannot read \`${at}\`: ${(error as Error).message}`)
  }
}
