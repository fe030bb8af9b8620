import { likelyMeant, suggest } from './nearest.js'
import type { Problem } from './problems.js'
import { isRecord, type Rule } from './rules.js'

/**
 * Finds unknown, missing and ill-typed options. A misspelt `authRequired` must never go unseen.
 *
 * @example
 * checkOptions('cache()', options, { size: { expected: 'a number', test: Number.isFinite } })
 */
export function checkOptions(
  subject: string,
  options: object,
  rules: Record<string, Rule>,
): Problem[] {
  function checkObject(object: object, known: Record<string, Rule>, prefix: string): Problem[] {
    const names = Object.keys(known)
    const valueOf = (key: string) => (object as Record<string, unknown>)[key]
    const unknown = Object.keys(object)
      .filter((key) => !names.includes(key) && valueOf(key) !== undefined)
      .map((key) => ({
        message: `${subject} has an unknown option \`${prefix}${key}\`.`,
        fix: suggest(likelyMeant(key, names) ?? key, names),
      }))
    return [...unknown, ...names.flatMap((key) => check(valueOf(key), known[key]!, prefix + key))]
  }

  function check(value: unknown, rule: Rule, path: string): Problem[] {
    if (value === undefined && !rule.required) return []
    if (value === undefined || !rule.test(value)) {
      const message = `${subject} has ${value === undefined ? 'no' : 'an invalid'} \`${path}\`.`
      return [{ message, fix: `It must be ${rule.expected}.` }]
    }
    if (rule.options && isRecord(value)) return checkObject(value, rule.options, `${path}.`)
    const { each } = rule
    if (!each || typeof value !== 'object' || value === null) return []
    return Object.entries(value).flatMap(([key, item]) =>
      check(item, each, Array.isArray(value) ? `${path}[${key}]` : `${path}.${key}`),
    )
  }

  return checkObject(options, rules, '')
}
