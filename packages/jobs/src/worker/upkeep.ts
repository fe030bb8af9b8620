import type { Logger } from '@app/kit/server'
import type { Definition } from '../definition/definition.js'
import { install } from '../queue/install.js'
import type { Queue } from '../queue/queue.js'
import { startLoop, type Loop } from './loop.js'

const ARCHIVE_EVERY_MS = 5 * 60_000
const UNDEFINED_TABLE = '42P01'

/** Fails the attempts of dead workers, so that they are retried, and clears out old jobs. */
export function startUpkeep(log: Logger, queue: Queue, definitions: readonly Definition[]): Loop {
  const heartbeatMs = (Math.min(...definitions.map(({ leaseSeconds }) => leaseSeconds)) * 1000) / 3
  let isAfterOutage = false
  let nextArchive = Date.now() + ARCHIVE_EVERY_MS / 5

  return startLoop('Upkeep of the job queue', log, async () => {
    try {
      if (isAfterOutage) {
        // Live workers could not renew their leases either. Give them the time to.
        await queue.pool.query('SELECT 1')
        isAfterOutage = false
        return 2 * heartbeatMs
      }
      await queue.boss.expire()
      if (Date.now() >= nextArchive) {
        nextArchive = Date.now() + ARCHIVE_EVERY_MS
        await queue.boss.maintain()
      }
    } catch (error) {
      isAfterOutage = (error as { code?: string }).code !== UNDEFINED_TABLE
      if (isAfterOutage) throw error
      // The database was reset under the running app.
      await install(queue, definitions)
    }
    return heartbeatMs
  })
}
