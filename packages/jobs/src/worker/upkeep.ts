import type { Logger } from '@app/kit/server'
import type { Definition } from '../definition/definition.js'
import type { Store } from '../store/store.js'
import { startLoop, type Loop } from './loop.js'

const TIDY_EVERY_MS = 5 * 60_000

/** Fails the attempts of dead workers, so that they are retried, and clears out old jobs. */
export function startUpkeep(log: Logger, store: Store, definitions: readonly Definition[]): Loop {
  const heartbeatMs = (Math.min(...definitions.map(({ leaseSeconds }) => leaseSeconds)) * 1000) / 3
  let isAfterOutage = false
  let nextTidy = Date.now() + TIDY_EVERY_MS / 5

  return startLoop('Upkeep of the job queue', log, async () => {
    try {
      if (isAfterOutage) {
        // Live workers could not renew their leases either. Once the store answers, give them time.
        await store.findDue([])
        isAfterOutage = false
        return 2 * heartbeatMs
      }
      await store.expire()
      if (Date.now() >= nextTidy) {
        nextTidy = Date.now() + TIDY_EVERY_MS
        await store.tidy()
      }
    } catch (error) {
      isAfterOutage = !store.isMissingTable(error)
      if (isAfterOutage) throw error
      await store.install(definitions.map(({ name }) => name))
    }
    return heartbeatMs
  })
}
