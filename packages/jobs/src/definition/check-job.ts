import {
  aBoolean,
  aFunction,
  anObject,
  aSchema,
  aString,
  aWholeNumber,
  checkOptions,
  isRecord,
  required,
  type Problem,
  type Rule,
} from '@app/kit'
import { occurrenceAfter } from './cron.js'
import type { AnyJobOptions } from './definition.js'

const retryLimit = aWholeNumber(0, 1000)

export const submitRules = {
  priority: aWholeNumber(-(2 ** 31), 2 ** 31 - 1),
  key: {
    // PostgreSQL stores no NUL, and no half of a surrogate pair.
    test: (value) => typeof value === 'string' && /^[^\0\p{Cs}]{1,500}$/u.test(value),
    expected: 'a text of 1 to 500 characters',
  },
} satisfies Record<string, Rule>

const rules: Record<string, Rule> = {
  entities: { test: Array.isArray, expected: "an array such as ['Task']" },
  input: aSchema,
  schedule: {
    ...anObject({ cron: aString, args: { test: () => true, expected: '' }, timezone: aString }),
    expected: "an object such as { cron: '0 3 * * *' }",
  },
  retry: {
    test: (value) => isRecord(value) || retryLimit.test(value),
    expected: `an object, or ${retryLimit.expected}`,
    options: { limit: retryLimit, delaySeconds: aWholeNumber(0, 604_800), backoff: aBoolean },
  },
  priority: submitRules.priority,
  key: {
    test: (value) => aFunction.test(value) || submitRules.key.test(value),
    expected: `${submitRules.key.expected}, or a function of the arguments that gives one`,
  },
  concurrency: aWholeNumber(1, 1000),
  timeoutSeconds: aWholeNumber(1, 604_800),
  leaseSeconds: aWholeNumber(1, 3600),
  handler: required(aFunction),
}

/** Every mistake in one job's name and options. */
export function checkJob(name: string, options: AnyJobOptions): Problem[] {
  const { schedule } = options
  const problems = [
    ...checkOptions(`The job ${name}`, options, rules),
    ...(isRecord(schedule) ? checkSchedule(name, schedule) : []),
  ]
  if (!/^\w[\w.$-]*$/.test(name)) {
    const message = `The job name ${JSON.stringify(name)} cannot name a queue.`
    problems.push({ message, fix: 'Use ASCII letters, digits and _ . -' })
  }
  return problems
}

function checkSchedule(
  name: string,
  { cron, timezone }: { cron: string; timezone?: string },
): Problem[] {
  try {
    new Intl.DateTimeFormat('en', { timeZone: timezone }).format()
  } catch {
    const message = `The job ${name} has an unknown time zone, ${JSON.stringify(timezone)}.`
    return [{ message, fix: "Use an IANA name such as 'Europe/Zagreb'." }]
  }
  try {
    occurrenceAfter({ cron, timezone }, new Date())
    return []
  } catch (error) {
    const message = `The job ${name} has a bad cron expression, ${JSON.stringify(cron)}: ${(error as Error).message}.`
    return [
      { message, fix: "Give minute, hour, day, month and weekday: '0 3 * * *' is 03:00 each day." },
    ]
  }
}
