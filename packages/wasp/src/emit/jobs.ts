import type { Declared } from '../spec/spec.js'
import { call, literal, object, quote, type Code } from './code.js'
import type { Conversion } from './conversion.js'
import { entitiesFor, handlerOf } from './handler.js'
import { writeModule } from './module-writer.js'

type Options = Record<string, unknown>

const timeUnits = { expireInSeconds: 1, expireInMinutes: 60, expireInHours: 3600 }
const understood = [
  'retryLimit',
  'retryDelay',
  'retryBackoff',
  'tz',
  'priority',
  'singletonKey',
  ...Object.keys(timeUnits),
]

export function emitJobs(conversion: Conversion): string | undefined {
  const { spec } = conversion.project
  if (spec.job.length === 0) return undefined
  const writer = writeModule(
    conversion,
    conversion.layout.jobs,
    spec.job.map(({ name }) => name),
  )

  for (const job of spec.job) {
    const given = optionsOf(conversion, job)
    const { schedule } = job
    const timeout = Object.entries(timeUnits).find(([key]) => typeof given[key] === 'number')
    const define = writer.use('@app/jobs', 'job')
    const options = object({
      entities: entitiesFor(conversion, job.perform.fn, job.entities),
      schedule:
        schedule &&
        object({
          cron: quote(schedule.cron),
          args: schedule.args && literal(schedule.args.value),
          timezone: typeof given.tz === 'string' && quote(given.tz),
        }),
      priority: given.priority !== undefined && literal(given.priority),
      key: given.singletonKey !== undefined && literal(given.singletonKey),
      retry: retryOf(given),
      timeoutSeconds: timeout && String((given[timeout[0]] as number) * timeout[1]),
      handler: handlerOf(conversion, writer, job.perform.fn),
    })
    writer.export(job.name, call(define, options))
  }
  return writer.text()
}

/** pg-boss's options. Wasp had one set for submitted runs and another, over it, for scheduled ones. */
function optionsOf(conversion: Conversion, { name, perform, schedule }: Declared<'job'>): Options {
  const all: Options = {}
  for (const part of [perform, schedule]) {
    const options: Options = { ...(part?.executorOptions?.pgBoss?.value as Options | undefined) }
    for (const [key, value] of Object.entries(options)) {
      const note = (message: string) => conversion.note(part!.at('executorOptions'), message)
      if (!understood.includes(key))
        note(`pg-boss's option \`${key}\` has no counterpart, and \`${name}\` runs without it.`)
      else if (key in all && all[key] !== value)
        note(`A job has one \`${key}\`, so the schedule's applies to every run of \`${name}\`.`)
      if (understood.includes(key)) all[key] = value
    }
  }
  return all
}

/** Always written, since Wasp did not retry unless asked to, and the handler may not be safe to repeat. */
function retryOf({ retryLimit = 0, retryDelay, retryBackoff }: Options): Code {
  const pacing = { delaySeconds: retryDelay, backoff: retryBackoff }
  const given = Object.entries(pacing).filter(([, value]) => value !== undefined)
  if (given.length === 0) return literal(retryLimit)
  return literal({ limit: retryLimit, backoff: false, ...Object.fromEntries(given) })
}
