import { createHash } from 'node:crypto'
import type { Logger } from '@app/kit/server'
import { occurrenceAfter, occurrenceBefore } from '../definition/cron.js'
import type { Definition } from '../definition/definition.js'
import { readSchedules } from '../queue/install.js'
import { sendOptionsOf, type Queue } from '../queue/queue.js'
import { startLoop, type Loop } from './loop.js'

/** The latest occurrence still fires if a worker, or the database, is back within this time. */
const CATCH_UP_MS = 5 * 60_000

/**
 * Submits a scheduled job at each occurrence. Every worker does, under an id made from the time, so
 * one submission wins. pg-boss's own clock polls, and merges by the minute, which can double or
 * miss an occurrence.
 */
export function startScheduler(
  log: Logger,
  { boss }: Queue,
  definition: Definition,
  wakeWorker: () => void,
): Loop {
  const { name } = definition
  const schedule = definition.schedule!
  let due = occurrenceBefore(schedule, new Date())
  let isSuperseded = false

  async function submit(): Promise<void> {
    // The stored schedule decides, so that an old instance stops once a new one has changed it.
    const stored = (await readSchedules(boss)).find((it) => it.name === name)
    const isCurrent =
      stored?.cron === schedule.cron && stored.timezone === (schedule.timezone ?? 'UTC')
    // Were the other instance an old one that restarted during a deployment, nobody would fire it.
    if (!isCurrent && !isSuperseded) {
      log.warn(
        `Another instance has changed or removed the schedule of the job ${name}, so this one does not fire it. If this one has the newer code, restart it.`,
      )
    }
    isSuperseded = !isCurrent
    if (!isCurrent || stored.updated_on > due) return
    const options = { ...sendOptionsOf(definition), id: occurrenceId(name, due), startAfter: due }
    if (await boss.send(name, stored.data!, options)) wakeWorker()
  }

  return startLoop(`Scheduling the job ${name}`, log, async () => {
    const now = new Date()
    if (now >= due) {
      const next = occurrenceAfter(schedule, due)
      // Of several missed occurrences, only the latest fires.
      if (next <= now) due = new Date(Math.max(+next, +occurrenceBefore(schedule, now)))
      if (+now - +due <= CATCH_UP_MS) await submit()
      due = occurrenceAfter(schedule, due)
    }
    return Math.max(0, +due - Date.now())
  })
}

/** Old and new instances run side by side during a deployment, so this must never change. */
export function occurrenceId(name: string, due: Date): string {
  const hex = createHash('sha256').update(`${name} ${due.toISOString()}`).digest('hex')
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5')
}
