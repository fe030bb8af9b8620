import { randomUUID } from 'node:crypto'
import type { Subscription } from '@app/kit/server'
import { messageOf } from '../errors.js'
import type { DatabaseLog } from '../types.js'
import { destroy, within, type Session } from './session.js'

const ECHO_CHANNEL = 'app_echo'
const FIRST_RETRY_MS = 100
const LAST_RETRY_MS = 2000
/** How long a notice of our own may take to come back, and how often that is tried again. */
const ECHO_MS = 2000
const DEAF_RETRY_MS = 30_000

const BEHIND_POOLER =
  'DATABASE_URL leads to a pooler in transaction mode, such as PgBouncer, through which no notice of a change arrives. ' +
  'So the caches are off, and live queries and socket events do not cross from other processes. ' +
  'Set DIRECT_URL to an unpooled URL of the same database.'
const WRONG_DIRECT_URL =
  'A notice sent through DATABASE_URL did not arrive through DIRECT_URL. ' +
  'So the caches are off, and live queries and socket events do not cross from other processes. ' +
  'DIRECT_URL must name the same database, with no pooler in transaction mode between.'

interface Options {
  open(): Promise<Session>
  /** Whether `open` goes by DIRECT_URL. */
  isDirect: boolean
  /** Sends a notice the way that the app's own go. */
  notify(channel: string, payload: string): Promise<unknown>
  log: DatabaseLog
  /** How often the connection is tested, and how long it has to answer. */
  heartbeatMs: number
  /** Called when a connection that was listening is lost. */
  onLoss(): void
  /** Called on listening again after a gap. */
  onResume(): void
}

export interface Listener {
  listen(channel: string, onPayload: (payload: string) => void): Subscription
  isLive(): boolean
  close(): void
}

class Deaf extends Error {}

/** Keeps one connection listening, for the change feed and for every plugin. */
export function startListener(options: Options): Listener {
  const { log, heartbeatMs, isDirect } = options
  const subscribers = new Set<{ channel: string; onPayload(payload: string): void }>()
  let current: Session | undefined
  let isLive = false
  let isClosed = false
  let failures = 0
  let lastWarning: 'deaf' | 'down' | undefined
  let timer: NodeJS.Timeout | undefined
  /** The connection does one thing at a time. This never rejects. */
  let steps = connect()

  function listen(channel: string, onPayload: (payload: string) => void): Subscription {
    const subscriber = { channel, onPayload }
    subscribers.add(subscriber)
    return { attempted: run(listenTo(channel)), stop: () => void subscribers.delete(subscriber) }
  }

  function run(sql: string): Promise<void> {
    return (steps = steps.then(async () => {
      const session = current
      if (session) await ask(session, sql).catch((error: unknown) => drop(session, error))
    }))
  }

  function ask({ client }: Session, sql: string): Promise<unknown> {
    return within(heartbeatMs, client.query(sql))
  }

  async function connect(): Promise<void> {
    let session: Session | undefined
    try {
      current = session = await options.open()
      if (isClosed) return release()
      session.client.on('error', (error) => drop(session, error))
      session.client.on('notification', ({ channel, payload = '' }) => deliver(channel, payload))
      if (isDirect || session.isPooled) await hearEcho(session)
      await ask(session, [...subscribers].map(({ channel }) => listenTo(channel)).join(';'))
    } catch (error) {
      return drop(session, error)
    }
    if (current !== session) return
    isLive = true
    keepTesting(session)
    if (failures === 0) return
    failures = 0
    lastWarning = undefined
    log.info('Connected to PostgreSQL again.')
    options.onResume()
  }

  function deliver(channel: string, payload: string): void {
    for (const subscriber of subscribers) {
      try {
        if (subscriber.channel === channel) subscriber.onPayload(payload)
      } catch (error) {
        log.error(`A listener on the channel ${channel} threw.`, { error })
      }
    }
  }

  /** A pooler in transaction mode accepts LISTEN, and then gives the backend to someone else. */
  async function hearEcho(session: Session): Promise<void> {
    const token = randomUUID()
    // A shared backend may also pass on what was meant for its other clients, or an earlier echo.
    const heard = new Promise<void>((resolve) =>
      session.client.on('notification', ({ payload }) => payload === token && resolve()),
    )
    await ask(session, listenTo(ECHO_CHANNEL))
    await options.notify(ECHO_CHANNEL, token)
    await within(ECHO_MS, heard).catch(() => Promise.reject(new Deaf()))
  }

  // A connection that only listens never finds out by itself that its peer has gone.
  function keepTesting(session: Session): void {
    timer = setTimeout(() => {
      void run('SELECT 1').then(() => current === session && keepTesting(session))
    }, heartbeatMs)
  }

  function drop(session: Session | undefined, error: unknown): void {
    if (current !== session || isClosed) return
    if (isLive) options.onLoss()
    release()
    const warning = error instanceof Deaf ? 'deaf' : 'down'
    if (warning !== lastWarning) log.warn(describe(error))
    lastWarning = warning
    const backOff = Math.min(FIRST_RETRY_MS * 2 ** failures++, LAST_RETRY_MS)
    timer = setTimeout(
      () => (steps = steps.then(connect)),
      warning === 'deaf' ? DEAF_RETRY_MS : backOff,
    )
  }

  function describe(error: unknown): string {
    if (error instanceof Deaf) return isDirect ? WRONG_DIRECT_URL : BEHIND_POOLER
    if ((error as Error).name === 'AppError') return messageOf(error)
    const way = isDirect ? ' for change notices' : ''
    return `No connection to PostgreSQL${way} (${messageOf(error)}). Retrying until it answers.`
  }

  function release(): void {
    clearTimeout(timer)
    isLive = false
    if (current) destroy(current.client)
    current = undefined
  }

  return {
    listen,
    isLive: () => isLive,
    close() {
      isClosed = true
      release()
    },
  }
}

function listenTo(channel: string): string {
  return `LISTEN "${channel.replaceAll('"', '""')}"`
}
