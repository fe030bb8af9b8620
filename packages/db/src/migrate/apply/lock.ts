import { setTimeout as sleep } from 'node:timers/promises'
import { LOCK_TIMEOUT_MS, lockTimeoutError, type Connection } from '../connection/connection.js'

/** The key that Prisma's CLI locks, so the two keep out of each other's way. */
const MIGRATION_LOCK = '72707369'

/** Held until the connection ends, however it ends. SQLite locks for each migration instead. */
export function lockMigrations(
  connection: Connection,
  log?: (message: string) => void,
): Promise<void> {
  return waitForLock(connection, MIGRATION_LOCK, log)
}

export async function waitForLock(
  connection: Connection,
  key: string,
  log?: (message: string) => void,
): Promise<void> {
  if (!connection.tryLock) return
  const deadline = Date.now() + LOCK_TIMEOUT_MS
  // Waiting inside pg_advisory_lock would deadlock with the holder's CREATE INDEX CONCURRENTLY.
  for (let attempt = 0; !(await connection.tryLock(key)); attempt++) {
    if (attempt === 10) log?.('Waiting for another process to finish migrating')
    if (Date.now() > deadline) throw lockTimeoutError()
    await sleep(100)
  }
}
