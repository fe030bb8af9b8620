import pg from 'pg'

const HEARTBEAT_MS = 5000

/** Lends the adapter the connection on which it listens. */
export interface ListenConnection {
  /** Stands in for `pool.connect()`. */
  connect(): Promise<object>
  /** Resolves when the first attempt to listen has ended, however it did. */
  readonly attempted: Promise<void>
  close(): void
}

/**
 * Given a plain pool, the adapter crashes on a connection error, never returns a dead connection,
 * can end up listening twice, and may go on reconnecting after it is closed. This prevents each.
 */
export function createListenConnection(config: pg.ClientConfig): ListenConnection {
  let current: pg.Client | undefined
  let isClosed = false
  let settle = (): void => {}
  const attempted = new Promise<void>((resolve) => (settle = resolve))

  function drop(client: pg.Client): void {
    if (current === client) current = undefined
    void client.end()
    // Its peer may never answer the goodbye.
    client.connection.stream.destroy()
  }

  async function connect(): Promise<object> {
    // A promise that never settles ends one of the adapter's reconnection loops.
    if (isClosed || current) return new Promise(() => {})
    const client = (current = new pg.Client(config))
    client.on('error', () => drop(client))
    const query = (sql: string): Promise<unknown> =>
      client.query(sql).catch((error: unknown) => {
        drop(client)
        throw error
      })
    try {
      await client.connect()
    } catch (error) {
      drop(client)
      settle()
      throw error
    }
    // A connection that only listens never finds out by itself that its peer has gone.
    const heartbeat = setInterval(() => void query('SELECT 1').catch(() => {}), HEARTBEAT_MS)
    client.connection.stream.once('close', () => clearInterval(heartbeat))
    return {
      on: client.on.bind(client),
      removeAllListeners: client.removeAllListeners.bind(client),
      query: (sql: string) => query(sql).finally(settle),
      release: () => drop(client),
    }
  }

  return {
    connect,
    attempted,
    close() {
      isClosed = true
      if (current) drop(current)
    },
  }
}
