// Turns what a URL or plain JSON can say into what a schema wants. A value that fits no conversion
// is left as it is, for the schema to refuse in its own words.
import { branchesOf, fieldOf, hasType, type JsonSchema } from '../../define/json-schema.js'
import { isPlainObject } from '../../wire/format.js'

type Branches = readonly JsonSchema[]

const NUMBER = /^-?(\d+(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i
// A time without a zone would mean another moment on each server.
const DATE = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?$/

function toDate(text: string): Date | undefined {
  if (!DATE.test(text)) return undefined
  const [date, day] = [new Date(text), new Date(text.slice(0, 10))]
  // JavaScript reads 30 February as a day in March.
  return Number.isNaN(+date) || day.getUTCDate() !== Number(text.slice(8, 10)) ? undefined : date
}

function takesAnyText(branches: Branches): boolean {
  return branches.some(
    (it) => hasType([it], 'string') && !it['x-native'] && !it.enum && it.const === undefined,
  )
}

function toNative(value: string | number, branches: Branches): unknown {
  const wants = (native: string): boolean => branches.some((it) => it['x-native'] === native)
  if (typeof value === 'number') {
    const isNumber = hasType(branches, 'number') || hasType(branches, 'integer')
    return wants('bigint') && !isNumber && Number.isSafeInteger(value) ? BigInt(value) : value
  }
  if (takesAnyText(branches)) return value
  if (wants('bigint') && /^-?\d{1,1000}$/.test(value)) return BigInt(value)
  return (wants('date') && toDate(value)) || value
}

function itemOf(root: JsonSchema, branches: Branches, index: number): Branches {
  return branchesOf(
    root,
    branches.map(({ prefixItems, items }) => prefixItems?.[index] ?? items),
  )
}

/** Revives the Dates and BigInts in parsed JSON. */
export function fromJson(root: JsonSchema, branches: Branches, value: unknown): unknown {
  if (branches.length === 0) return value
  if (typeof value === 'string' || typeof value === 'number') return toNative(value, branches)
  if (Array.isArray(value)) {
    return value.map((item, index) => fromJson(root, itemOf(root, branches, index), item))
  }
  if (!isPlainObject(value)) return value
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      key,
      fromJson(root, fieldOf(root, branches, key), item),
    ]),
  )
}

type ParseJson = (text: string) => unknown

function fromText(root: JsonSchema, branches: Branches, text: string, parse: ParseJson): unknown {
  const choices = branches.flatMap((it) => it.enum ?? (it.const === undefined ? [] : [it.const]))
  const chosen = choices.findIndex((choice) => String(choice) === text)
  if (chosen >= 0) return choices[chosen]
  if (takesAnyText(branches)) return text
  if ((hasType(branches, 'number') || hasType(branches, 'integer')) && NUMBER.test(text)) {
    // Past 2^53, a whole number would turn into its neighbour, and so name another row.
    if (!/^-?\d+$/.test(text) || Number.isSafeInteger(Number(text))) return Number(text)
  }
  if (hasType(branches, 'boolean') && /^(true|false)$/.test(text)) return text === 'true'
  if (hasType(branches, 'null') && text === 'null') return null
  if (hasType(branches, text.startsWith('[') ? 'array' : 'object') && /^[[{]/.test(text)) {
    return fromJson(root, branches, parse(text))
  }
  return toNative(text, branches)
}

/** The value of one name in a path, a query string or a form. A list repeats its name. */
export function fromFields(
  root: JsonSchema,
  branches: Branches,
  given: readonly (string | File)[],
  parse: ParseJson,
): unknown {
  const convert = (value: string | File, as: Branches): unknown =>
    typeof value === 'string' ? fromText(root, as, value, parse) : value
  if (given.length === 1 && !hasType(branches, 'array')) return convert(given[0]!, branches)
  return given.map((value, index) => convert(value, itemOf(root, branches, index)))
}

function asPlain(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key]
  if (typeof original === 'bigint') return `${original}`
  if (typeof original !== 'object' || original === null) return value
  if (original instanceof Uint8Array) return Buffer.from(original).toString('base64')
  if (original instanceof Set) return [...original]
  if (original instanceof Map) return Object.fromEntries(original)
  if ('then' in original && typeof original.then === 'function') {
    throw new TypeError(`Cannot send a promise at \`${key}\`. Add await.`)
  }
  return value
}

/** Plain JSON. Dates, BigInts, Decimals and bytes become text, Sets lists, and Maps objects. */
export function toJson(value: unknown): string {
  return JSON.stringify(value ?? null, asPlain)
}
