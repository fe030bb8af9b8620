import type { Logger } from '@app/kit/server'
import { createAdapter } from '@socket.io/postgres-adapter'
import type pg from 'pg'
import type { Namespace, Server } from 'socket.io'
import { LIVE_NAMESPACE } from '../../protocol.js'
import { ATTACHMENTS } from './tables.js'

type Adapter = Namespace['adapter']

/** NOTIFY takes less than 8,000 bytes. The adapter's default lets exactly 8,000 through. */
const MAX_NOTIFY_BYTES = 7999

interface Options {
  pool: Pick<pg.Pool, 'query'> & { connect(): Promise<object> }
  channelPrefix: string
  log: Logger
  onError(error: unknown): void
}

/** Makes the app's events reach the sockets of every instance. */
export function installAdapter(io: Server, { pool, channelPrefix, log, onError }: Options): void {
  const LocalAdapter = io.adapter() as new (namespace: Namespace) => Adapter
  const createShared = createAdapter(pool as pg.Pool, {
    channelPrefix,
    tableName: ATTACHMENTS,
    payloadThreshold: MAX_NOTIFY_BYTES,
    errorHandler: onError,
  })
  // Socket.IO calls this with `new`, so it cannot be an arrow function.
  io.adapter(function (namespace: Namespace): Adapter {
    // Each instance hears every write from the database itself.
    if (namespace.name === LIVE_NAMESPACE) return new LocalAdapter(namespace)
    const adapter: Adapter = createShared(namespace)
    const broadcast = adapter.broadcast.bind(adapter) as (...args: unknown[]) => unknown
    adapter.broadcast = (packet: { data: unknown[] }, options) => {
      const sent = broadcast({ ...packet, data: snapshot(packet.data) }, options)
      // Nobody awaits an `emit`, so a rejection here would end the process.
      Promise.resolve(sent).catch((error: unknown) => log.error('A broadcast failed', { error }))
    }
    return adapter
  })
}

/**
 * An event's arguments as JSON sees them. Left alone, they would be read only later, and large
 * ones in another format. This way `emit` also throws for a BigInt or a cycle, as it does on SQLite.
 */
function snapshot(data: unknown[]): unknown[] {
  let hasBinary = false
  const text = JSON.stringify(data, function (this: Record<string, unknown>, key, value: unknown) {
    if (!ArrayBuffer.isView(this[key]) && !(value instanceof ArrayBuffer)) return value
    hasBinary = true
    return null
  })
  return hasBinary ? data : (JSON.parse(text) as unknown[])
}
