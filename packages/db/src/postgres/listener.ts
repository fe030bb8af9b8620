import pg from 'pg'
import type { DatabaseLog } from '../types.js'

export const CHANNEL = 'app_changes'

const FIRST_RETRY_MS = 100
const LAST_RETRY_MS = 2000

interface Options {
  config: pg.ClientConfig
  log: DatabaseLog
  /** How often the connection is tested, and how long it has to answer. */
  heartbeatMs: number
  onPayload(payload: string): void
  /** Called on listening again after a gap. */
  onResume(): void
}

export interface Listener {
  isLive(): boolean
  close(): void
}

/** Keeps one connection listening. Resolves after the first attempt, whatever its outcome. */
export async function startListener(options: Options): Promise<Listener> {
  const { config, log, heartbeatMs } = options
  let connection: pg.Client | undefined
  let isLive = false
  let failures = 0
  let timer: NodeJS.Timeout | undefined

  async function connect(): Promise<void> {
    const client = new pg.Client({ ...config, query_timeout: heartbeatMs })
    connection = client
    client.on('error', (error) => drop(client, error))
    client.on('notification', ({ payload }) => options.onPayload(payload ?? ''))
    try {
      await client.connect()
      await client.query(`LISTEN ${CHANNEL}`)
    } catch (error) {
      return drop(client, error)
    }
    if (connection !== client) return
    isLive = true
    scheduleHeartbeat(client)
    if (failures === 0) return
    failures = 0
    log.info('Connected to PostgreSQL again.')
    options.onResume()
  }

  // A connection that only listens never finds out by itself that its peer has gone.
  function scheduleHeartbeat(client: pg.Client): void {
    timer = setTimeout(() => {
      client.query('SELECT 1').then(
        () => connection === client && scheduleHeartbeat(client),
        (error: unknown) => drop(client, error),
      )
    }, heartbeatMs)
  }

  function drop(client: pg.Client, error: unknown): void {
    if (connection !== client) return
    release()
    if (failures === 0) {
      const { message, code } = error as NodeJS.ErrnoException
      log.warn(`No connection to PostgreSQL (${message || code}). Retrying until it answers.`)
    }
    timer = setTimeout(
      () => void connect(),
      Math.min(FIRST_RETRY_MS * 2 ** failures++, LAST_RETRY_MS),
    )
  }

  function release(): void {
    clearTimeout(timer)
    isLive = false
    // Says goodbye if it can, but does not wait for a peer that may never answer.
    void connection?.end()
    connection?.connection.stream.destroy()
    connection = undefined
  }

  await connect()
  return { isLive: () => isLive, close: release }
}
