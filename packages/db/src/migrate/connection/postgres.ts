import pg from 'pg'
import { codeOf, messageOf, userError } from '../../errors.js'
import { openTarget, openToolSession, type ToolSession } from '../../postgres/tool-session.js'
import { otherDatabase, readDirectUrl, readPostgresUrl } from '../../postgres/url.js'
import { quote } from '../sql/names.js'
import type { Connection } from './connection.js'

const NEEDS_NO_TRANSACTION = '25001'

/** Creates the database when it is missing. */
export async function connectPostgres(url: string): Promise<Connection> {
  return asConnection(await openToolSession(url, { mayCreate: true }))
}

/** Connects to the database `name` on the server of `url`. */
export async function connectBeside(url: string, name: string): Promise<Connection> {
  const target = otherDatabase(readDirectUrl(url) ?? readPostgresUrl(url), name)
  return asConnection(await openTarget(target))
}

async function asConnection(session: ToolSession): Promise<Connection> {
  const { client, isPooled } = session
  // The only big integers read here are counts and catalog entries, which SQLite gives as numbers.
  client.setTypeParser(pg.types.builtins.INT8, Number)
  const { send, tryLock, release } = await (isPooled ? behindPooler : unpooled)(session)
  return {
    provider: 'postgresql',
    query: async <Row>(sql: string, params: readonly string[] = []) =>
      (await send(sql, [...params])).rows as Row[],
    async run(sql) {
      await send(sql)
    },
    tryLock,
    async close() {
      await release?.()
      await client.end()
    },
  }
}

/** How a connection keeps its search path and its locks. */
interface Way {
  send(sql: string, values?: string[]): Promise<pg.QueryResult>
  tryLock(key: string): Promise<boolean>
  release?(): Promise<void>
}

async function unpooled({ client, target: { schema } }: ToolSession): Promise<Way> {
  // Lets the server notice a killed client in the middle of a long statement and free its locks.
  // Servers before version 14, and those on Windows, have no such setting.
  await client.query('SET client_connection_check_interval = 1000').catch(() => {})
  if (schema) await client.query(`SET search_path TO ${quote(schema)}`)
  return {
    send: (sql, values) => client.query(sql, values),
    tryLock: async (key) =>
      (await client.query(`SELECT 1 WHERE pg_try_advisory_lock(${key})`)).rowCount === 1,
  }
}

/** A pooler may change the backend between transactions, so nothing may outlast one. */
async function behindPooler({ client, target }: ToolSession): Promise<Way> {
  const { rows } = await client.query<{ name: string | null }>('SELECT current_schema() AS name')
  const { schema } = target
  const begin =
    schema && schema !== rows[0]?.name && `BEGIN; SET LOCAL search_path TO ${quote(schema)}`
  let isInTransaction = false
  // Holds the locks, in a transaction that stays open. It keeps no snapshot, so it hinders nothing.
  let holder: pg.Client | undefined
  let isHolding = false

  return {
    async send(sql, values) {
      if (!begin) return client.query(sql, values)
      if (/^(BEGIN|COMMIT|ROLLBACK)$/.test(sql)) {
        isInTransaction = sql === 'BEGIN'
        return client.query(isInTransaction ? begin : sql)
      }
      if (isInTransaction) return client.query(sql, values)
      await client.query(begin)
      try {
        return await client.query(sql, values)
      } catch (error) {
        if (codeOf(error) !== NEEDS_NO_TRANSACTION) throw error
        throw userError(
          `${messageOf(error)}, and through a pooler ?schema= holds only inside one. Set DIRECT_URL to an unpooled URL of the same database`,
        )
      } finally {
        // After a failure this rolls back.
        await client.query('COMMIT')
      }
    },
    async tryLock(key) {
      holder ??= (await openTarget(target)).client
      if (!isHolding)
        await holder.query(
          'BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = 0',
        )
      const { rowCount } = await holder.query(`SELECT 1 WHERE pg_try_advisory_xact_lock(${key})`)
      isHolding ||= rowCount === 1
      // Those who wait must leave the pooler's backends to the one who migrates.
      if (!isHolding) await holder.query('ROLLBACK')
      return rowCount === 1
    },
    async release() {
      if (isHolding) await holder?.query('ROLLBACK').catch(() => {})
      await holder?.end()
    },
  }
}
