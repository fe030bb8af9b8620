import type { EntityName } from '@app/operations/server'
import type { AnyJobOptions } from './definition/definition.js'
import type { Job, JobOptions, SubmitOptions, SubmittedJob } from './definition/types.js'
import { createJobsPlugin, INTERNALS, type Internals } from './plugin.js'

/**
 * Defines background work. List it under `jobs` in `defineApp()`, where its key names its queue.
 * A job runs at least once, so its handler should be safe to repeat.
 *
 * @example
 * export const remind = job({
 *   entities: ['Task'],
 *   input: z.object({ id: z.number() }),
 *   handler: ({ id }, context) => context.entities.Task.update({ where: { id }, data: { isDue: true } }),
 * })
 * await remind.delay(task.dueAt).submit({ id: task.id })
 */
export function job<Out, Args = void, In = Args, Entities extends EntityName = EntityName>(
  options: JobOptions<In, Args, Out, Entities>,
): Job<In, Awaited<Out>> {
  const internals: Internals = { options: { ...options } as AnyJobOptions }

  function client(): NonNullable<Internals['client']> {
    if (internals.client) return internals.client
    throw new Error(
      "This job is not part of a running app. List it under `jobs` in defineApp(), and use it from a handler, a hook or `server.setup`. Seeds and scripts have no queue: there, call the job's work directly.",
    )
  }

  const cancel = async (id: string) => client().cancel(id)
  const status = async (id: string) => client().status(id)

  async function submit(given: unknown[], startAfter?: number | Date): Promise<SubmittedJob> {
    // In `list.map(job.submit)`, the second of three arguments is an index.
    const chosen = (given.length === 2 ? given[1] : undefined) as SubmitOptions | undefined
    const id = await client().submit(given[0], chosen ?? {}, startAfter)
    // Hidden methods, so that an action can return this: its caller gets `{ id }`.
    const methods = { cancel: { value: () => cancel(id) }, status: { value: () => status(id) } }
    return Object.defineProperties({ id }, methods) as SubmittedJob
  }

  const value: Job<unknown> & { [INTERNALS]: Internals } = {
    submit: (...given: unknown[]) => submit(given),
    delay(when) {
      const startAfter = toStartAfter(when)
      return { submit: (...given: unknown[]) => submit(given, startAfter) }
    },
    cancel,
    status,
    entities: internals.options.entities,
    '~plugin': createJobsPlugin,
    [INTERNALS]: internals,
  }
  return value as Job<In, Awaited<Out>>
}

/** Longer than this is far more likely a timestamp, given by mistake. */
const MAX_DELAY_SECONDS = 10 * 366 * 86_400

function toStartAfter(when: number | Date | string): number | Date {
  if (typeof when === 'number' && when <= MAX_DELAY_SECONDS)
    return Math.max(0, Number(when.toFixed(3)))
  // `new Date('5')` is a day in 2001.
  const isIso = typeof when === 'string' && /^\d{4}-\d\d-\d\d/.test(when)
  const date = new Date(isIso || when instanceof Date ? when : NaN)
  if (date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999) return date
  throw new TypeError(
    `delay() takes a number of seconds (up to ten years), a Date, or an ISO date and time, but got ${String(when)}.`,
  )
}
