import { nearest, type Problem } from '@app/operations/adapter'

export interface Rule {
  accepts(value: unknown): boolean
  /** Completes the sentence "Make it ...". */
  expected: string
  required?: boolean
}

/** Finds unknown keys, missing keys and values of the wrong kind. `where` names the object. */
export function checkOptions(
  options: object,
  rules: Readonly<Record<string, Rule>>,
  where: string,
): Problem[] {
  const known = Object.keys(rules)
  const unknown = Object.keys(options)
    .filter((key) => !known.includes(key))
    .map((key) => ({
      message: `${where} has an unknown key \`${key}\`.`,
      fix: suggest(key, known, 'Its keys are'),
    }))
  const wrong = Object.entries(rules).flatMap(([key, rule]) => {
    const value = (options as Record<string, unknown>)[key]
    if (value === undefined ? !rule.required : rule.accepts(value)) return []
    const fault = value === undefined ? 'is missing' : 'is not valid'
    return { message: `\`${key}\` in ${where} ${fault}.`, fix: `Make it ${rule.expected}.` }
  })
  return [...unknown, ...wrong]
}

export function suggest(name: string, candidates: readonly string[], listIntro: string): string {
  const match = nearest(name, candidates)
  return match ? `Did you mean \`${match}\`?` : `${listIntro}: ${candidates.join(', ') || 'none'}.`
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function isFunction(value: unknown): boolean {
  return typeof value === 'function'
}

export function isStringList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'string')
}

/** True for objects and functions that carry the marker `key`, such as `~standard`. */
export function hasMarker(value: unknown, key: string): boolean {
  return (isRecord(value) || isFunction(value)) && key in (value as object)
}
