import { isPlainObject } from './format.js'

/** A value's size with every reference written out. Throws at the first limit that it passes. */
export function measure(root: unknown, maxDepth: number, maxSize: number): number {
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
