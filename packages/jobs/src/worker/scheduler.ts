import { createHash } from 'node:crypto'
import type { Logger } from '@app/kit/server'
import { occurrenceAfter } from '../definition/cron.js'
import type { Definition } from '../definition/definition.js'
import { startLoop, type Loop } from './loop.js'

/** The latest occurrence still fires if a worker, or the database, is back within this time. */
const CATCH_UP_MS = 5 * 60_000

/**
 * Submits a scheduled job at each occurrence after `since`. Every worker does, under an id made
 * from the time, so one submission wins. A worker follows its own code and asks nobody, so that no
 * other instance, older or newer, can stop its schedule.
 */
export function startScheduler(
  log: Logger,
  { name, schedule }: Definition,
  since: Date,
  submit: (due: Date, id: string) => Promise<unknown>,
): Loop {
  let handled = since

  return startLoop(`Scheduling the job ${name}`, log, async () => {
    const now = Date.now()
    let next = occurrenceAfter(schedule!, new Date(Math.max(+handled, now - CATCH_UP_MS)))
    // Of several missed occurrences, only the latest fires.
    let due: Date | undefined
    while (+next <= now) next = occurrenceAfter(schedule!, (due = next))
    if (due) await submit(due, occurrenceId(name, due))
    handled = due ?? handled
    return Math.max(0, +next - Date.now())
  })
}

/** Old and new instances run side by side during a deployment, so this must never change. */
export function occurrenceId(name: string, due: Date): string {
  const hex = createHash('sha256').update(`${name} ${due.toISOString()}`).digest('hex')
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5')
}
