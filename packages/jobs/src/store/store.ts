import type { JobState } from '@app/kit/server'
import type { Definition } from '../definition/definition.js'
import type { Payload } from './payload.js'

export type { JobState }

export interface NewJob {
  id: string
  data: Payload
  priority: number
  key?: string | undefined
  /** A moment, or seconds from now by the store's clock. Default: at once. */
  startAfter?: number | Date | undefined
}

export interface StoredJob {
  id: string
  name: string
  state: JobState
  data: unknown
  /** The encoded result, or the encoded error of the last attempt. */
  output: unknown
  /** How many have begun. */
  attempts: number
  /** Attempts allowed after the first. */
  retryLimit: number
  submittedAt: Date
  runAt: Date
  finishedAt: Date | null
}

export interface JobFilter {
  state: JobState
  name?: string | undefined
  id?: string | undefined
}

export interface StoredSchedule {
  name: string
  cron: string
  timezone: string
  data: Payload
}

/**
 * Where jobs are kept. `add` and `cancel` join the caller's transaction, and nothing else does.
 * While no job is due or running, nothing here writes.
 */
export interface Store {
  /** Makes the tables and these queues, unless they are there. */
  install(names: readonly string[]): Promise<void>
  /** Replaces the stored schedules, and says since when each has been as it is now. */
  setSchedules(schedules: readonly StoredSchedule[]): Promise<ReadonlyMap<string, Date>>

  /** Gives the id of the job that will do the work: an earlier one's, if it has the id or the key. */
  add(definition: Definition, job: NewJob): Promise<string>
  cancel(name: string, id: string): Promise<boolean>
  find(name: string, id: string): Promise<StoredJob | undefined>
  /** The latest first. */
  list(filter: JobFilter, limit: number): Promise<StoredJob[]>
  /** Gives failed jobs one more attempt, and counts them. */
  retry(filter: Omit<JobFilter, 'state'>): Promise<number>
  /** Makes the jobs that wait for a moment up to `until` due now. */
  hasten(until: Date): Promise<void>

  /** One query for all queues, so that an idle worker costs the same however many there are. */
  findDue(names: readonly string[]): Promise<ReadonlySet<string>>
  countDue(): Promise<{ name: string; count: number }[]>
  /** Begins an attempt at up to `count` due jobs: the highest priority first, then the oldest. */
  take(definition: Definition, count: number): Promise<StoredJob[]>
  /** Puts off an attempt's expiry. False if the job was cancelled, or is no longer this attempt's. */
  renew(job: StoredJob, seconds: number): Promise<boolean>
  complete(job: StoredJob, output: object | undefined): Promise<void>
  fail(job: StoredJob, output: object): Promise<void>

  /** Fails the attempts whose lease has run out. */
  expire(): Promise<void>
  /** Forgets the jobs that ended more than a week ago. */
  tidy(): Promise<void>
  /** Whether an error says that the database was reset under the running app. */
  isMissingTable(error: unknown): boolean
}
