import { withConnection } from '../migrate/connection/connect.js'

/**
 * Runs `work` while no other process does so with the same file. The lock is SQLite's, which is the
 * system's, so unlike a pid file it cannot outlive a killed holder.
 */
export function withFileLock<T>(path: string, work: () => Promise<T>): Promise<T> {
  return withConnection(`file:${path}`, async (connection) => {
    await connection.run('BEGIN IMMEDIATE')
    return work()
  })
}
