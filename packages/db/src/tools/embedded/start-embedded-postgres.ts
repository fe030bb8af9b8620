import { mkdir } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { userError } from '../../errors.js'
import { withFileLock } from '../file-lock.js'
import { clusterUrl } from './cluster.js'
import { launch } from './launch.js'
import { readRecord, takeLease, type Lease } from './lease.js'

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
  await mkdir(dir, { recursive: true })

  const { port, lease } = await withFileLock(
    join(dir, 'lock'),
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

  return { url: await clusterUrl(dataDir, port), stop: lease.release }
}
