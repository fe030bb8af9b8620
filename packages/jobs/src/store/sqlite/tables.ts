import type { JobState, StoredJob } from '../store.js'

export const IS_WAITING = "state IN ('queued', 'retrying')"

/**
 * Migrations leave names that begin with `_app_` alone. Times are milliseconds. Jobs outlive
 * deployments, so a later version must still read these tables.
 */
export const CREATE_TABLES = [
  `CREATE TABLE IF NOT EXISTS _app_jobs (
    id TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    state TEXT NOT NULL DEFAULT 'queued',
    key TEXT,
    priority INTEGER NOT NULL,
    data TEXT NOT NULL,
    output TEXT,
    attempts INTEGER NOT NULL DEFAULT 0,
    retry_limit INTEGER NOT NULL,
    retry_delay INTEGER NOT NULL,
    retry_backoff INTEGER NOT NULL,
    submitted_at BIGINT NOT NULL,
    run_at BIGINT NOT NULL,
    leased_until BIGINT,
    finished_at BIGINT
  )`,
  `CREATE INDEX IF NOT EXISTS _app_jobs_due ON _app_jobs (name, run_at) WHERE ${IS_WAITING}`,
  `CREATE INDEX IF NOT EXISTS _app_jobs_next ON _app_jobs (name, priority DESC, submitted_at, run_at) WHERE ${IS_WAITING}`,
  "CREATE UNIQUE INDEX IF NOT EXISTS _app_jobs_key ON _app_jobs (name, key) WHERE state = 'queued' AND key IS NOT NULL",
  "CREATE INDEX IF NOT EXISTS _app_jobs_leased ON _app_jobs (leased_until) WHERE state = 'running'",
  'CREATE INDEX IF NOT EXISTS _app_jobs_finished ON _app_jobs (finished_at) WHERE finished_at IS NOT NULL',
  `CREATE TABLE IF NOT EXISTS _app_job_schedules (
    name TEXT PRIMARY KEY,
    schedule TEXT NOT NULL,
    since BIGINT NOT NULL
  )`,
]

type Integer = number | bigint

export interface Row {
  id: string
  name: string
  state: JobState
  priority: Integer
  data: string
  output: string | null
  attempts: Integer
  retry_limit: Integer
  submitted_at: Integer
  run_at: Integer
  finished_at: Integer | null
}

export function toJob(row: Row): StoredJob {
  return {
    id: row.id,
    name: row.name,
    state: row.state,
    data: JSON.parse(row.data),
    output: JSON.parse(row.output ?? 'null'),
    attempts: Number(row.attempts),
    retryLimit: Number(row.retry_limit),
    submittedAt: new Date(Number(row.submitted_at)),
    runAt: new Date(Number(row.run_at)),
    finishedAt: row.finished_at === null ? null : new Date(Number(row.finished_at)),
  }
}
