import { isPlainObject } from './format.js'

const MAX_DIGITS = 1000
const MAX_NUMERIC_KEYS = 5000
const MAX_REGEXP_CHARACTERS = 1000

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

/** Makes a check that throws for an annotated value that is malformed or costly to revive. */
export function createInspector(): (type: string, raw: unknown) => void {
  let regexpCharacters = 0
  let numericKeys = 0

  function findListProblem(type: string, raw: unknown[]): string | false {
    if (type !== 'set' && type !== 'map') {
      return !raw.every(isElement) && 'the value does not fit its annotation'
    }
    for (const entry of raw) {
      if (type === 'map' && !(Array.isArray(entry) && entry.length === 2))
        return 'a Map must be a list of pairs'
      const key = type === 'map' ? (entry as unknown[])[0] : entry
      if (typeof key === 'number' || typeof key === 'bigint') numericKeys++
    }
    // V8 hashes numbers predictably, so chosen ones make a Set take quadratic time to fill.
    return (
      numericKeys > MAX_NUMERIC_KEYS &&
      `Sets and Maps may have ${MAX_NUMERIC_KEYS} numeric keys in all; send an array`
    )
  }

  function findProblem(type: string, raw: unknown): string | false {
    if (Array.isArray(raw)) return findListProblem(type, raw)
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
        return (
          /^ |[^ -~]|^(https?|wss?|ftp|file):[/\\]*[^/\\?#]{1000}/i.test(raw) &&
          'a URL must be given as its href, with a host of under 1000 characters'
        )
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
