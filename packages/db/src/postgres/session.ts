import type { Socket } from 'node:net'
import pg from 'pg'
import { messageOf, userError } from '../errors.js'
import { adviseOnTls, isRefusedOverTls, isTlsMissing } from './tls.js'
import type { PostgresTarget } from './url.js'

/** An open connection, and what is known of its other end. */
export interface Session {
  client: pg.Client & { sql: string }
  /** `server` tells one running PostgreSQL from another. `seenAt` is in seconds, by its clock. */
  backend: { pid: number; server: string; database: string; seenAt: number }
  /** A pooler answered the login, so later statements may go to other backends than this one. */
  isPooled: boolean
  /** False when a pooler dropped the setting that puts `?schema=` on the search path. */
  hasSearchPath: boolean
  /** By `performance.now()`. */
  openedAt: number
}

/**
 * Values travel as text, so these decide what a value means. No server or role may choose others.
 * They are set after the login because poolers refuse most settings in the login itself.
 */
const FIXED_SETTINGS = {
  TimeZone: 'UTC',
  DateStyle: 'ISO, MDY',
  client_encoding: 'UTF8',
  standard_conforming_strings: 'on',
}
/** A pooler carries the settings above from backend to backend. It would leave these on one. */
const UNPOOLED_SETTINGS = {
  IntervalStyle: 'postgres',
  bytea_output: 'hex',
  extra_float_digits: '1',
  array_nulls: 'on',
}

export const SERVER_ID = 'extract(epoch FROM pg_postmaster_start_time())::numeric(20, 3)::text'

function setUpSql(loginPid: number): string {
  const rows = (settings: Record<string, string>, applies: string): string[] =>
    Object.entries(settings).map(([name, value]) => `('${name}', '${value}', ${applies})`)
  const settings = [
    ...rows(FIXED_SETTINGS, 'true'),
    ...rows(UNPOOLED_SETTINGS, `pg_backend_pid() = ${loginPid}`),
  ]
  return `
  SELECT pg_backend_pid() AS pid, ${SERVER_ID} AS server, current_database() AS database,
    extract(epoch FROM clock_timestamp())::float8 AS "seenAt", current_setting('search_path') AS path,
    count(set_config(name, value, false))
  FROM (VALUES ${settings.join()}) AS fixed (name, value, applies)
  WHERE applies AND current_setting(name) <> value`
}

/** Remembers its last statement, which is all that it can be found by behind a pooler. */
class Client extends pg.Client {
  sql = ''

  // `never` stands for each of the driver's overloads.
  override query(statement: unknown, ...rest: unknown[]): never {
    this.sql = typeof statement === 'string' ? statement : (statement as pg.QueryConfig).text
    return (super.query as (...args: unknown[]) => never)(statement, ...rest)
  }
}

/** The only place where a connection to PostgreSQL is opened. `name` shows in pg_stat_activity. */
export async function openSession(target: PostgresTarget, name: string): Promise<Session> {
  const path = target.schema && target.schema !== 'public' && pg.escapeIdentifier(target.schema)
  const pathOption = path && `-c search_path=${path.replace(/[\\\s]/g, '\\$&')}`
  const options = [target.options, pathOption].filter(Boolean).join(' ')
  const client = await logIn(target, { application_name: name, options }).catch(
    (error: unknown) => {
      if (!path || !/unsupported startup parameter/i.test(messageOf(error))) throw error
      return logIn(target, { application_name: name, options: target.options })
    },
  )
  try {
    const loginPid = Number((client as { processID?: number }).processID)
    const { rows } = await within(target.connectTimeoutMs, client.query(setUpSql(loginPid)))
    const {
      pid,
      server,
      database,
      seenAt,
      path: found,
    } = rows[0] as Session['backend'] & { path: string }
    return {
      client,
      backend: { pid, server, database, seenAt },
      isPooled: pid !== loginPid,
      hasSearchPath: !path || found === path || found === target.schema,
      openedAt: performance.now(),
    }
  } catch (error) {
    destroy(client)
    throw error
  }
}

async function logIn(target: PostgresTarget, config: pg.ClientConfig): Promise<Session['client']> {
  const { tls, variable } = target
  async function attempt(withTls: boolean): Promise<Session['client']> {
    const client: Session['client'] = new Client({
      ...config,
      ...(withTls && tls.driver),
      connectionString: target.connectionString,
      ssl: withTls && tls.options(),
      connectionTimeoutMillis: target.connectTimeoutMs,
      keepAlive: true,
      keepAliveInitialDelayMillis: 30_000,
    })
    // An unheard 'error' event would end the process. The query that meets the failure reports it.
    client.on('error', () => {})
    try {
      await client.connect()
      return client
    } catch (error) {
      destroy(client)
      throw error
    }
  }

  try {
    return await attempt(tls.use === 'always' || tls.use === 'if-offered').catch(
      (first: unknown) => {
        // A certificate that fails its check is never a reason to go on in plain text.
        if (tls.use === 'if-offered' && (isTlsMissing(first) || isRefusedOverTls(first))) {
          return attempt(false)
        }
        if (tls.use !== 'if-demanded' || !isRefusedOverTls(first)) throw first
        return attempt(true).catch((second: unknown) => {
          throw isTlsMissing(second) ? first : second
        })
      },
    )
  } catch (error) {
    const advice = adviseOnTls(error, tls, variable)
    throw advice ? cannotConnect(target, error, advice) : error
  }
}

export function cannotConnect({ label }: PostgresTarget, error: unknown, advice: string): Error {
  return userError(
    `Cannot connect to PostgreSQL at ${label}: ${messageOf(error)}\n${advice}`,
    error,
  )
}

export function socketOf(client: pg.Client): Socket {
  return client.connection.stream as Socket
}

/** Says goodbye if it can, but does not wait for a peer that may never answer. */
export function destroy(client: pg.Client): void {
  void client.end()
  socketOf(client).destroy()
}

export const NO_ANSWER = 'APP_NO_ANSWER'

export function within<T>(ms: number, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      reject(Object.assign(new Error(`no answer within ${ms / 1000} s`), { code: NO_ANSWER }))
    }, ms)
    void work.then(resolve, reject).finally(() => clearTimeout(timer))
  })
}
