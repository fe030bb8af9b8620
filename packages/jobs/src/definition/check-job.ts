import { nearest, type Problem } from '@app/operations/adapter'
import { occurrenceAfter } from './cron.js'
import type { AnyJobOptions } from './definition.js'

type Rule = [isValid: (value: never) => boolean, expected: string]

const isObject = (value: unknown) => typeof value === 'object' && value !== null
const whole = (least: number, most: number): Rule => [
  (value: number) => Number.isInteger(value) && value >= least && value <= most,
  `a whole number from ${least} to ${most}`,
]
const text: Rule = [(value) => typeof value === 'string', 'a string']
const retryLimit = whole(0, 1000)

const JOB: Record<string, Rule> = {
  entities: [Array.isArray, "an array such as ['Task']"],
  input: [(value) => '~standard' in Object(value), 'a Standard Schema, such as z.object({...})'],
  schedule: [isObject, "an object such as { cron: '0 3 * * *' }"],
  retry: [(value) => isObject(value) || retryLimit[0](value), `an object, or ${retryLimit[1]}`],
  concurrency: whole(1, 1000),
  timeoutSeconds: whole(1, 604_800),
  leaseSeconds: whole(1, 3600),
  handler: [(value) => typeof value === 'function', 'a function'],
}
const RETRY: Record<string, Rule> = {
  limit: retryLimit,
  delaySeconds: whole(0, 604_800),
  backoff: [(value) => typeof value === 'boolean', 'true or false'],
}
const SCHEDULE: Record<string, Rule> = { cron: text, args: [() => true, ''], timezone: text }

/** Every mistake in one job's name and options. */
export function checkJob(name: string, options: AnyJobOptions): Problem[] {
  const { handler, retry, schedule } = options
  const problems = [
    ...checkKeys(name, '', { ...options, handler: handler ?? null }, JOB),
    ...(isObject(retry) ? checkKeys(name, 'retry.', retry, RETRY) : []),
    ...(isObject(schedule) ? checkKeys(name, 'schedule.', schedule, SCHEDULE) : []),
    ...(isObject(schedule) ? checkSchedule(name, schedule) : []),
  ]
  if (!/^\w[\w.$-]*$/.test(name)) {
    const message = `The job name ${JSON.stringify(name)} cannot name a queue.`
    problems.push({ message, fix: 'Use ASCII letters, digits and _ . -' })
  }
  return problems
}

function checkKeys(
  name: string,
  path: string,
  given: object,
  rules: Record<string, Rule>,
): Problem[] {
  return Object.entries(given).flatMap(([key, value]) => {
    if (!Object.hasOwn(rules, key)) {
      const known = Object.keys(rules)
      const meant = known.find((it) => it === `${key}Seconds`) ?? nearest(key, known)
      const fix = meant ? `Did you mean \`${meant}\`?` : `Use one of ${known.join(', ')}.`
      return { message: `The job ${name} has an unknown option \`${path}${key}\`.`, fix }
    }
    const [isValid, expected] = rules[key]!
    if (value === undefined || isValid(value as never)) return []
    return {
      message: `The job ${name} has no valid \`${path}${key}\`.`,
      fix: `Make it ${expected}.`,
    }
  })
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
