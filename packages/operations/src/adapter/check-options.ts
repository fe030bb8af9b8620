import { suggest } from './nearest.js'
import type { Problem } from './plugin.js'

export interface Rule {
  /** Completes "It must be …". */
  expected: string
  test(value: unknown): boolean
  required?: boolean
}

export const aBoolean: Rule = { expected: 'true or false', test: (v) => typeof v === 'boolean' }
export const aFunction: Rule = { expected: 'a function', test: (v) => typeof v === 'function' }
export const aSchema: Rule = {
  expected: 'a Standard Schema, such as z.object({ ... })',
  test: (value) => '~standard' in Object(value),
}

export function aCountOf(unit: string): Rule {
  return {
    expected: `a whole number of ${unit}, above 0`,
    test: (value) => Number.isSafeInteger(value) && (value as number) > 0,
  }
}

export function aListOf(what: string): Rule {
  return {
    expected: `a list of ${what}`,
    test: (value) => Array.isArray(value) && value.every((item) => typeof item === 'string'),
  }
}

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
  const known = Object.keys(rules)
  const problems = Object.keys(options)
    .filter((key) => !known.includes(key))
    .map((key) => ({
      message: `${subject} has an unknown option \`${key}\`.`,
      fix: suggest(key, known),
    }))
  for (const [key, rule] of Object.entries(rules)) {
    const value = (options as Record<string, unknown>)[key]
    if (value === undefined ? !rule.required : rule.test(value)) continue
    problems.push({
      message: `${subject} has ${value === undefined ? 'no' : 'an invalid'} \`${key}\`.`,
      fix: `It must be ${rule.expected}.`,
    })
  }
  return problems
}
