import { setTimeout as sleep } from 'node:timers/promises'
import { codeOf, userError } from '../../errors.js'
import { LOCK_TIMEOUT_MS, type Connection } from '../connection/connection.js'
import type { Statement } from '../sql/statements.js'

/** `lock_not_available`, and `deadlock_detected`, for which the app's own queries are enough. */
const LOCK_FAILURES = new Set(['55P03', '40P01'])
/** Taken in turn. The long one outlasts `deadlock_timeout`, after which autovacuum gives way. */
const LOCK_WAITS_MS = [500, 500, 1500]
const PAUSE_STEP_MS = 1000
const LONGEST_PAUSE_MS = 5000
const REMIND_MS = 30_000

const HOLDERS = `
  SELECT relname AS table, pid, application_name AS application,
    extract(epoch FROM now() - xact_start)::int AS seconds
  FROM pg_locks JOIN pg_class ON pg_class.oid = relation JOIN pg_stat_activity USING (pid)
  WHERE granted AND pid <> pg_backend_pid() AND datname = current_database()
    AND relkind IN ('r', 'p', 'v', 'm') AND relnamespace <> 'pg_catalog'::regnamespace
  ORDER BY xact_start`

interface Holder {
  table: string
  pid: number
  application: string | null
  seconds: number | null
}

interface Options {
  file: string
  /** The statement that the attempt had reached. */
  current(): Statement | undefined
  log: ((message: string) => void) | undefined
}

/**
 * While a statement waits for a table's lock, every later query of that table waits behind it. So a
 * migration waits only briefly, rolls back, lets the app catch up, and tries again.
 */
export async function withShortLockWaits(
  connection: Connection,
  attempt: (lockTimeoutMs: number) => Promise<void>,
  { file, current, log }: Options,
): Promise<void> {
  const deadline = Date.now() + LOCK_TIMEOUT_MS
  let toldAt = 0
  for (let round = 0; ; round++) {
    try {
      return await attempt(LOCK_WAITS_MS[round % LOCK_WAITS_MS.length]!)
    } catch (error) {
      if (!LOCK_FAILURES.has(codeOf((error as Error).cause ?? error) ?? '')) throw error
      const statement = current()
      const place = statement ? `${file}:${statement.line}` : file
      if (Date.now() > deadline) {
        throw userError(
          `${place} waited ${LOCK_TIMEOUT_MS / 60_000} minutes for ${await describeLock(connection, statement)}. ` +
            'The migration was rolled back. Let that transaction finish, or end it with SELECT pg_terminate_backend(<pid>), then try again.',
          error,
        )
      }
      if (log && Date.now() - toldAt > REMIND_MS) {
        toldAt = Date.now()
        log(`${place} is waiting for ${await describeLock(connection, statement)}. Trying again`)
      }
      await sleep(Math.min((round + 1) * PAUSE_STEP_MS, LONGEST_PAUSE_MS))
    }
  }
}

/** It names no query, whose text may hold users' data. */
async function describeLock(connection: Connection, statement?: Statement): Promise<string> {
  const holders = await connection.query<Holder>(HOLDERS).catch(() => [])
  const words = new Set(statement?.shape.split(' '))
  const isNamed = ({ table }: Holder): boolean =>
    words.has(`"${table}"`) || words.has(table.toUpperCase())
  const holder = holders.find(isNamed) ?? holders[0]
  if (!holder) return 'a lock that another connection holds'
  const { table, pid, application, seconds } = holder
  const details = [application, seconds !== null && `in a transaction for ${seconds} s`].filter(
    Boolean,
  )
  return `a lock on "${table}", held by process ${pid}${details.length > 0 ? ` (${details.join(', ')})` : ''}`
}
