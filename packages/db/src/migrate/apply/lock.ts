import { setTimeout as sleep } from 'node:timers/promises'
import type { Connection } from '../connection/connection.js'
import { LOCK_TIMEOUT_MS, lockTimeoutError } from '../connection/lock-timeout.js'

/** The key that Prisma's CLI locks, so the two keep out of each other's way. */
const ADVISORY_LOCK = 72707369

/** Held until the connection ends, however it ends. SQLite locks for each migration instead. */
export async function lockMigrations(
  connection: Connection,
  log?: (message: string) => void,
): Promise<void> {
  if (connection.provider === 'sqlite') return
  const deadline = Date.now() + LOCK_TIMEOUT_MS
  // Waiting inside pg_advisory_lock would deadlock with the holder's CREATE INDEX CONCURRENTLY.
  for (let attempt = 0; ; attempt++) {
    const got = await connection.query(`SELECT 1 WHERE pg_try_advisory_lock(${ADVISORY_LOCK})`)
    if (got.length > 0) return
    if (attempt === 10) log?.('Waiting for another process to finish migrating')
    if (Date.now() > deadline) throw lockTimeoutError()
    await sleep(100)
  }
}
