import { existsSync } from 'node:fs'
import { mkdir } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { userError } from '../../migrate/user-error.js'
import { withFileLock } from '../file-lock.js'
import { clusterUrl } from './cluster.js'
import { launch } from './launch.js'
import { readRecord, takeLease, type Lease } from './lease.js'
import { clearStaleServer } from './stale-server.js'

export interface DevDatabase {
  url: string
  /** Stops the embedded server, unless another process still uses it. */
  stop(): Promise<void>
}

/**
 * Starts a real PostgreSQL on loopback with its data in `dir`, or joins the one that already runs
 * there. It stops when the last process that uses it calls `stop` or dies.
 *
 * @example
 * const { url, stop } = await startEmbeddedPostgres({ dir: '.data/postgres' })
 */
export async function startEmbeddedPostgres(options: {
  dir: string
  port?: number | undefined
}): Promise<DevDatabase> {
  const dir = resolve(options.dir)
  const dataDir = join(dir, 'data')
  const lockFile = join(dir, 'lock')
  await mkdir(dir, { recursive: true })

  const { port, lease } = await withFileLock(
    lockFile,
    async (): Promise<{ port: number; lease: Lease }> => {
      const record = await readRecord(dir)
      const joined = record && (await takeLease(record))
      if (!joined) return launch({ dir, dataDir, port: options.port, lastPort: record?.port })
      if (!options.port || options.port === record.port) return { port: record.port, lease: joined }
      await joined.release()
      throw userError(
        `The embedded PostgreSQL in ${dir} already runs on port ${record.port}, not ${options.port}.`,
      )
    },
  )

  let isReleased = false
  // If the supervisor alone is killed, nobody else is left to stop the server.
  async function stopOrphan(): Promise<void> {
    await withFileLock(lockFile, async () => {
      const record = await readRecord(dir)
      const other = record && (await takeLease(record))
      await (other ? other.release() : clearStaleServer(dataDir))
    })
  }
  const done = lease.ended
    .then(() => (isReleased || !existsSync(dataDir) ? undefined : stopOrphan()))
    .catch(() => {})

  return {
    url: await clusterUrl(dataDir, port),
    async stop() {
      isReleased = true
      await lease.release()
      await done
    },
  }
}
