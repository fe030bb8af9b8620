import { hash } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Logger } from '@app/kit/server'
import pg from 'pg'
import type { Server } from 'socket.io'
import type { KeyDirectory, PublicKey } from '../live/tickets.js'
import { installAdapter } from './adapter.js'
import { createListenConnection } from './listen-connection.js'
import { createKeyFinder, publishKey } from './tables.js'

const TIMEOUT_MS = 5000
const REPUBLISH_MS = 60_000
const RETRY_MS = 1000
const NO_PRIVILEGE = '42501'

/** This instance's ties to the others, all through PostgreSQL. */
export interface Cluster extends KeyDirectory {
  attach(io: Server): void
  /** Resolves even if PostgreSQL is down, and joins when it is back. */
  start(key: PublicKey): Promise<void>
  close(): Promise<void>
}

export function joinCluster(url: string, log: Logger): Cluster {
  const config = {
    connectionString: url,
    application_name: 'app_realtime',
    keepAlive: true,
    connectionTimeoutMillis: TIMEOUT_MS,
    query_timeout: TIMEOUT_MS,
  }
  // With one connection, events leave in the order in which they were emitted.
  const pool = new pg.Pool({ ...config, max: 1 })
  // An unheard 'error' event would end the process. Any query on that connection rejects too.
  pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}))
  const listener = createListenConnection(config)
  const scope = new URLSearchParams(url.split('?')[1]).get('schema') ?? 'public'
  let timer: NodeJS.Timeout | undefined
  let isFailing = false
  let isClosed = false

  function onError(error: unknown): void {
    if (isFailing || isClosed) return
    isFailing = true
    log.warn('Realtime cannot reach other instances through PostgreSQL', { error })
  }

  async function keepPublished(key: PublicKey): Promise<unknown> {
    const failure = await publishKey(pool, key).catch((error: unknown) => error)
    if (failure) onError(failure)
    else isFailing = false
    const delay = failure ? RETRY_MS : REPUBLISH_MS
    if (!isClosed) timer = setTimeout(() => void keepPublished(key), delay)
    return failure
  }

  return {
    scope,
    findKey: createKeyFinder(pool),
    attach: (io) =>
      installAdapter(io, {
        pool: { query: pool.query.bind(pool), connect: listener.connect },
        // Short, because a channel's name has 63 bytes for this and the namespace.
        channelPrefix: `app_io_${hash('sha256', scope, 'hex').slice(0, 8)}`,
        log,
        onError,
      }),
    async start(key) {
      const [failure] = await Promise.all([keepPublished(key), listener.attempted])
      if ((failure as pg.DatabaseError | undefined)?.code !== NO_PRIVILEGE) return
      throw new Error(
        'Realtime keeps two tables in the PostgreSQL schema `app_realtime`, which this database user may not create or use. As an administrator, run:\n  CREATE SCHEMA app_realtime AUTHORIZATION <user>;',
        { cause: failure },
      )
    },
    async close() {
      isClosed = true
      clearTimeout(timer)
      listener.close()
      // `end` abandons queued queries, so first wait in line behind the last events.
      const flushed = pool
        .query('SELECT 1')
        .catch(() => {})
        .then(() => pool.end())
      await Promise.race([flushed, sleep(TIMEOUT_MS, undefined, { ref: false })])
    },
  }
}
