import { codeOf } from '../errors.js'
import type { DatabaseLog } from '../types.js'
import type { Pool } from './pool.js'
import { NO_ANSWER, SERVER_ID, socketOf, type Session } from './session.js'

// After a fail-over, or behind a proxy that has stopped forwarding, a connection stays open and says
// nothing: just like one whose query is slow. No time limit tells the two apart, so the server is
// asked, over a connection of its own, what it is doing for each one that has gone quiet.

const TICK_MS = 1000
/** The server is asked about a statement that has been unanswered for so many ticks. */
const QUIET_TICKS = 2
/** A large statement may still be on its way there. */
const SENDING_TICKS = 60
/** The first "dead" may have crossed the answer on the wire. */
const VERDICTS_NEEDED = 2
/** How long nobody may be able to log in before the quiet connections are given up too. */
const UNREACHABLE_MS = 20_000
const IDLE_MS = 10_000

const ACTIVITY = `
  SELECT ${SERVER_ID} AS server, pid, extract(epoch FROM backend_start)::float8 AS "startedAt",
    state NOT LIKE 'idle%' AND wait_event IS DISTINCT FROM 'ClientWrite' AS "isWorking",
    left(query, 200) AS sql
  FROM pg_stat_activity WHERE datname = current_database() AND state IS NOT NULL`

interface Backend {
  server: string
  pid: number
  startedAt: number
  isWorking: boolean
  sql: string
}

interface Silence {
  bytesRead: number
  heardAt: number
  ticks: number
  verdicts: number
}

interface Options {
  pools: ReadonlyMap<string, Pool>
  /** The pool of one connection behind `ask`. */
  side: Pool
  ask(sql: string): Promise<{ rows: unknown[] }>
  log: DatabaseLog
}

export interface Watch {
  /** Whether the server is running a statement for one of the pool's connections. */
  isServing(pool: Pool): Promise<boolean>
  stop(): void
}

/** Closes the pools' connections that are dead or have long been idle. */
export function startWatch({ pools, side, ask, log }: Options): Watch {
  const silences = new WeakMap<Session, Silence>()
  const readActivity = async (): Promise<Backend[]> => (await ask(ACTIVITY)).rows as Backend[]
  let unreachableSince: number | undefined
  let isLooking = false

  function isQuiet(session: Session): boolean {
    const { bytesRead, writableLength } = socketOf(session.client)
    const silence = silences.get(session)
    if (silence?.bytesRead !== bytesRead) {
      silences.set(session, { bytesRead, heardAt: performance.now(), ticks: 0, verdicts: 0 })
      return false
    }
    return isAwaiting(session) && ++silence.ticks >= (writableLength ? SENDING_TICKS : QUIET_TICKS)
  }

  function isDead(session: Session, backends: readonly Backend[]): boolean {
    if (isWorkingFor(session, backends)) return false
    if (!session.isPooled && backends[0]?.server === session.backend.server) return true
    // A pooler or a balancer may have sent the statement where it cannot be seen from here. So there
    // must be a second sign: that the connection for asking has had to be replaced meanwhile.
    const [asker] = side.sessions
    return asker !== undefined && asker.openedAt > silences.get(session)!.heardAt
  }

  async function lookAt(quiet: readonly (readonly [Pool, Session])[]): Promise<void> {
    const backends = await readActivity().then(
      (rows) => ((unreachableSince = undefined), rows),
      (error: unknown) => {
        // A server that is full, or a pooler with no backend to spare, is still there.
        const isThere = codeOf(error) === NO_ANSWER || 'severity' in (error as object)
        unreachableSince = isThere ? undefined : (unreachableSince ?? performance.now())
      },
    )
    const isGone = performance.now() - (unreachableSince ?? Infinity) > UNREACHABLE_MS
    const dead = quiet.filter(([pool, session]) => {
      const silence = silences.get(session)!
      if (!pool.sessions.has(session) || silence.ticks === 0) return false
      if (!backends) return isGone
      silence.verdicts = isDead(session, backends) ? silence.verdicts + 1 : 0
      return silence.verdicts >= VERDICTS_NEEDED
    })
    if (dead.length === 0) return

    log.warn(`Closed ${dead.length} connection(s) to PostgreSQL that had stopped answering.`)
    for (const pool of pools.values()) pool.dropIdle(0)
    const reason = new Error(
      'The connection to PostgreSQL stopped answering. Whether the statement took effect is unknown.',
    )
    for (const [, { client }] of dead) socketOf(client).destroy(reason)
    // The server may not know yet, and would hold their locks against the calls that come next.
    const pids = dead.flatMap(([, session]) => backendOf(session, backends ?? [])?.pid ?? [])
    if (pids.length === 0) return
    await ask(`SELECT pg_terminate_backend(unnest(ARRAY[${pids.join()}]))`).catch(() => {})
  }

  const timer = setInterval(() => {
    const quiet = [...pools.values()].flatMap((pool) => {
      pool.dropIdle(IDLE_MS)
      return [...pool.sessions].filter(isQuiet).map((session) => [pool, session] as const)
    })
    if (quiet.length === 0) unreachableSince = undefined
    if (quiet.length === 0 || isLooking) return
    isLooking = true
    void lookAt(quiet).finally(() => (isLooking = false))
  }, TICK_MS).unref()

  return {
    async isServing(pool) {
      const backends = await readActivity()
      return [...pool.sessions].some((session) =>
        // One that awaits nothing is in a transaction, whose code is doing something else.
        isAwaiting(session) ? isWorkingFor(session, backends) : true,
      )
    },
    stop: () => clearInterval(timer),
  }
}

function isAwaiting({ client }: Session): boolean {
  return (client as { readyForQuery?: boolean }).readyForQuery === false
}

function backendOf(session: Session, backends: readonly Backend[]): Backend | undefined {
  const { server, pid, seenAt } = session.backend
  if (session.isPooled) return undefined
  // A backend that started later has only been given the same pid.
  return backends.find((it) => it.server === server && it.pid === pid && it.startedAt <= seenAt)
}

function isWorkingFor(session: Session, backends: readonly Backend[]): boolean {
  if (!session.isPooled) return backendOf(session, backends)?.isWorking ?? false
  return backends.some(({ isWorking, sql }) => isWorking && session.client.sql.startsWith(sql))
}
