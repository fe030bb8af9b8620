/**
 * Wasp sent a class instance as its JSON and left functions out, where the framework refuses both.
 * A handler that returns only plain data, dates and the like does not need this.
 */
export function withPlainResult<Handler extends (...args: never[]) => unknown>(
  handler: Handler,
): Handler {
  return (async (...args) => plain(await handler(...args))) as Handler
}

const sendable = [Map, Set, RegExp, URL, Error]

function plain(value: unknown, ancestors: readonly object[] = []): unknown {
  if (typeof value === 'function' || typeof value === 'symbol') return undefined
  if (typeof value !== 'object' || value === null) return value
  // The framework refuses a cycle, and says where it is.
  if (ancestors.includes(value)) return value
  const path = [...ancestors, value]
  const inner = (item: unknown) => plain(item, path)
  if (Array.isArray(value)) return value.map(inner)
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? null : value
  const prototype: unknown = Object.getPrototypeOf(value)
  if (prototype === Object.prototype || prototype === null)
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item)]))
  const isSendable =
    Object.prototype.toString.call(value) === '[object Decimal]' ||
    ArrayBuffer.isView(value) ||
    sendable.some((type) => value instanceof type)
  return isSendable ? value : JSON.parse(JSON.stringify(value) ?? 'null')
}
