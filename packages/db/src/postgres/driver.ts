import { randomUUID } from 'node:crypto'
import pg from 'pg'
import type { Driver, DriverOptions } from '../driver.js'
import { EVERYTHING } from '../feed/change-feed.js'
import { decodePayload } from '../feed/payload.js'
import { createAdapter } from './adapter.js'
import { CHANNEL, startListener } from './listener.js'
import { createNotifier } from './notifier.js'

const HEARTBEAT_MS = 3000
const CONNECT_MS = 10_000
/** As long as a transaction may wait to begin. */
const QUEUE_MS = 30_000
const PING_MS = 2000
const CLOSE_MS = 5000

/** A pool has one setting for the wait in its queue and for connecting. This keeps the second short. */
class PooledClient extends pg.Client {
  constructor(config?: pg.ClientConfig) {
    super({ ...config, connectionTimeoutMillis: CONNECT_MS })
  }
}

export async function openPostgres({ url, log, onChanges }: DriverOptions): Promise<Driver> {
  // Prisma's own settings in the URL mean nothing to pg.
  const settings = new URLSearchParams(url.split('?')[1])
  const schema = settings.get('schema') ?? undefined
  const config = { connectionString: url, keepAlive: true, connectionTimeoutMillis: CONNECT_MS }
  const pool = createPool({
    ...config,
    Client: PooledClient,
    connectionTimeoutMillis: QUEUE_MS,
    max: Number(settings.get('connection_limit')) || 10,
    ...(schema && schema !== 'public' && { options: searchPath(schema) }),
  })
  // Notifications and health checks must not queue behind the app's own queries.
  const sidePool = createPool({ ...config, max: 1, query_timeout: PING_MS })

  const self = randomUUID()
  const notifier = createNotifier(self, (payload) =>
    sidePool.query('SELECT pg_notify($1, $2)', [CHANNEL, payload]),
  )
  const listener = await startListener({
    config,
    log,
    heartbeatMs: HEARTBEAT_MS,
    onResume: () => onChanges(EVERYTHING),
    onPayload(payload) {
      const { from, changes } = decodePayload(payload)
      if (from !== self) onChanges(changes)
    },
  })

  let ping: Promise<boolean> | undefined
  return {
    adapter: createAdapter(pool, schema),
    publish: notifier.publish,
    isLive: listener.isLive,
    ping: () =>
      (ping ??= succeedsWithin(PING_MS, sidePool.query('SELECT 1')).finally(() => {
        ping = undefined
      })),
    async close() {
      listener.close()
      const flushed = notifier.close().then(() => sidePool.end())
      await succeedsWithin(CLOSE_MS, Promise.all([flushed, pool.end()]))
    },
  }
}

function createPool(config: pg.PoolConfig): pg.Pool {
  // An unheard 'error' event would end the process. The pool discards the broken connection,
  // any query on it rejects, and the listener logs the outage once.
  const ignore = () => {}
  return new pg.Pool(config).on('error', ignore).on('connect', (it) => it.on('error', ignore))
}

/** Lets raw SQL name tables without their schema. */
function searchPath(schema: string): string {
  return `-c search_path=${pg.escapeIdentifier(schema).replace(/[\\\s]/g, '\\$&')}`
}

function succeedsWithin(ms: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms, false)
    void work
      .then(
        () => resolve(true),
        () => resolve(false),
      )
      .finally(() => clearTimeout(timer))
  })
}
