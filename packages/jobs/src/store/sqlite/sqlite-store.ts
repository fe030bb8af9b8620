import type { HostDatabase } from '@app/kit/server'
import { encodeError } from '../payload.js'
import type { Store } from '../store.js'
import { CREATE_TABLES, IS_WAITING, toJob, type Row } from './tables.js'

const WEEK_MS = 7 * 86_400_000
/** With the parameters `name` and `id`, either of which may be null. */
const MATCHES = '(?1 IS NULL OR name = ?1) AND (?2 IS NULL OR id = ?2)'
/** With the parameters `id` and `attempts`. */
const IS_THIS_ATTEMPT = "id = ?1 AND attempts = ?2 AND state = 'running'"
/** With the time as ?3, the error as ?4, and a jitter between 1 and 2 as ?5. */
const FAIL = `UPDATE _app_jobs SET output = ?4, leased_until = NULL,
  state = iif(attempts > retry_limit, 'failed', 'retrying'),
  finished_at = iif(attempts > retry_limit, ?3, NULL),
  run_at = iif(attempts > retry_limit, run_at,
    ?3 + CAST(retry_delay * 1000 * iif(retry_backoff, (1 << min(15, attempts - 1)) * ?5, 1) AS INTEGER))`

/**
 * Keeps jobs in the app's own file. A commit wakes the live queries of every other process, so
 * whatever repeats on a timer reads first, and writes only if there is something to change.
 */
export function openSqliteStore(database: HostDatabase): Store {
  const inCallers = (text: string, ...values: unknown[]) => database.untrackedSql(text, values)
  const sql = <Result = Row>(text: string, ...values: unknown[]) =>
    database.detached(() => inCallers(text, ...values)) as Promise<Result[]>

  return {
    async install() {
      for (const statement of CREATE_TABLES) await sql(statement)
    },

    async setSchedules(schedules) {
      const names = JSON.stringify(schedules.map(({ name }) => name))
      await sql(
        'DELETE FROM _app_job_schedules WHERE name NOT IN (SELECT value FROM json_each(?))',
        names,
      )
      for (const { name, ...schedule } of schedules) {
        await sql(
          `INSERT INTO _app_job_schedules VALUES (?1, ?2, ?3)
           ON CONFLICT DO UPDATE SET schedule = ?2, since = ?3 WHERE schedule <> ?2`,
          name,
          JSON.stringify(schedule),
          Date.now(),
        )
      }
      const rows = await sql<{ name: string; since: bigint }>(
        'SELECT name, since FROM _app_job_schedules',
      )
      return new Map(rows.map(({ name, since }) => [name, new Date(Number(since))]))
    },

    async add({ name, retry }, { id, key = null, data, priority, startAfter = 0 }) {
      const now = Date.now()
      const runAt = startAfter instanceof Date ? +startAfter : now + Math.round(startAfter * 1000)
      // The update changes nothing, and is there to return the earlier job's id.
      const [added] = await inCallers(
        `INSERT INTO _app_jobs (id, name, key, priority, data, retry_limit, retry_delay, retry_backoff, submitted_at, run_at)
         VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET name = name RETURNING id`,
        id,
        name,
        key,
        priority,
        JSON.stringify(data),
        retry.limit,
        retry.delaySeconds,
        Number(retry.backoff),
        now,
        runAt,
      )
      return (added as Row).id
    },

    async cancel(name, id) {
      const update = `UPDATE _app_jobs SET state = 'cancelled', finished_at = ?3
        WHERE name = ?1 AND id = ?2 AND finished_at IS NULL RETURNING id`
      return (await inCallers(update, name, id, Date.now())).length > 0
    },

    find: async (name, id) =>
      (await sql('SELECT * FROM _app_jobs WHERE name = ? AND id = ?', name, id)).map(toJob)[0],

    async list({ state, name = null, id = null }, limit) {
      const select = `SELECT * FROM _app_jobs WHERE ${MATCHES} AND state = ?3
        ORDER BY coalesce(finished_at, submitted_at) DESC LIMIT ?4`
      return (await sql(select, name, id, state, limit)).map(toJob)
    },

    async retry({ name = null, id = null }) {
      const update = `UPDATE _app_jobs SET state = 'retrying', retry_limit = attempts, run_at = ?3, finished_at = NULL
        WHERE ${MATCHES} AND state = 'failed' RETURNING id`
      return (await sql(update, name, id, Date.now())).length
    },

    async hasten(until) {
      const update = `UPDATE _app_jobs SET run_at = ?1 WHERE ${IS_WAITING} AND run_at BETWEEN ?1 AND ?2`
      await sql(update, Date.now(), +until)
    },

    async findDue(names) {
      const select = `SELECT value AS name FROM json_each(?1)
        WHERE EXISTS (SELECT 1 FROM _app_jobs WHERE name = value AND ${IS_WAITING} AND run_at <= ?2)`
      return new Set((await sql(select, JSON.stringify(names), Date.now())).map(({ name }) => name))
    },

    async countDue() {
      const select = `SELECT name, count(*) AS count FROM _app_jobs WHERE ${IS_WAITING} AND run_at <= ? GROUP BY name`
      const rows = await sql<{ name: string; count: bigint }>(select, Date.now())
      return rows.map(({ name, count }) => ({ name, count: Number(count) }))
    },

    async take({ name, leaseSeconds }, count) {
      const rows = await sql(
        `UPDATE _app_jobs SET state = 'running', attempts = attempts + 1, leased_until = ?2 + ?3
         WHERE rowid IN (SELECT rowid FROM _app_jobs WHERE name = ?1 AND ${IS_WAITING} AND run_at <= ?2
           ORDER BY priority DESC, submitted_at, run_at, rowid LIMIT ?4)
         RETURNING *`,
        name,
        Date.now(),
        leaseSeconds * 1000,
        count,
      )
      return rows.toSorted((a, b) => Number(b.priority) - Number(a.priority)).map(toJob)
    },

    async renew({ id, attempts }, seconds) {
      const update = `UPDATE _app_jobs SET leased_until = ?3 WHERE ${IS_THIS_ATTEMPT} RETURNING id`
      return (await sql(update, id, attempts, Date.now() + seconds * 1000)).length > 0
    },

    async complete({ id, attempts }, output) {
      const update = `UPDATE _app_jobs SET state = 'completed', finished_at = ?3, output = ?4 WHERE ${IS_THIS_ATTEMPT}`
      await sql(update, id, attempts, Date.now(), JSON.stringify(output ?? null))
    },

    async fail({ id, attempts }, output) {
      const values = [id, attempts, Date.now(), JSON.stringify(output), 1 + Math.random()]
      await sql(`${FAIL} WHERE ${IS_THIS_ATTEMPT}`, ...values)
    },

    async expire() {
      const now = Date.now()
      const isExpired = "state = 'running' AND leased_until < ?3"
      const [any] = await sql(`SELECT 1 FROM _app_jobs WHERE ${isExpired} LIMIT 1`, null, null, now)
      if (!any) return
      const output = JSON.stringify(encodeError('The worker fell silent, and its lease ran out.'))
      await sql(`${FAIL} WHERE ${isExpired}`, null, null, now, output, 1 + Math.random())
    },

    async tidy() {
      const old = 'FROM _app_jobs WHERE finished_at < ?'
      const before = Date.now() - WEEK_MS
      // In batches, so that the app's own writes get their turn.
      while ((await sql(`SELECT 1 ${old} LIMIT 1`, before)).length > 0) {
        await sql(`DELETE FROM _app_jobs WHERE rowid IN (SELECT rowid ${old} LIMIT 1000)`, before)
      }
    },

    isMissingTable: (error) => /no such table: (main\.)?_app_job/.test(String(error)),
  }
}
