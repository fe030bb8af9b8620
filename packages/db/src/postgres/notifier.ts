import { setTimeout as sleep } from 'node:timers/promises'
import { addToBatch, decodePayload, encodeBatch, type Batch } from '../feed/payload.js'
import type { Change } from '../types.js'

/** NOTIFY takes a lock across the server, so a busy process sends at most one in this time. */
const PAUSE_MS = 20
const RETRY_MS = 250

export interface Notifier {
  publish(changes: readonly Change[]): void
  /** Makes a last attempt to send what is waiting. */
  close(): Promise<void>
}

/** Sends the first change at once, and merges those that follow closely. */
export function createNotifier(
  from: string,
  send: (payload: string) => Promise<unknown>,
): Notifier {
  const batch: Batch = new Map()
  let sending: Promise<void> | undefined
  let isClosed = false

  async function sendAll(): Promise<void> {
    while (batch.size > 0) {
      const payload = encodeBatch(from, batch)
      batch.clear()
      try {
        await send(payload)
        if (!isClosed) await sleep(PAUSE_MS)
      } catch {
        if (isClosed) break
        // The listener reports the outage. The others may still be listening, so keep the news.
        addToBatch(batch, decodePayload(payload).changes)
        await sleep(RETRY_MS)
      }
    }
    sending = undefined
  }

  return {
    publish(changes) {
      addToBatch(batch, changes)
      sending ??= sendAll()
    },
    async close() {
      isClosed = true
      await sending
    },
  }
}
