import type { Client } from 'pg'
import { quote } from '../sql/names.js'
import { codeOf, messageOf, userError } from '../user-error.js'
import type { Connection } from './connection.js'

const NO_SUCH_DATABASE = '3D000'

export async function connectPostgres(url: string): Promise<Connection> {
  if (!URL.canParse(url)) {
    throw userError(
      'DATABASE_URL is not a valid URL. Percent-encode any # / ? or @ in its password.',
    )
  }
  const { host, pathname, searchParams } = new URL(url)
  const client = await open(url)
    .catch(async (error: unknown) => {
      if (codeOf(error) !== NO_SUCH_DATABASE) throw error
      // When this fails, another process has made it or we may not. The next attempt says which.
      await createDatabase(url).catch(() => {})
      return open(url)
    })
    .catch((error: unknown) => {
      throw userError(
        `Cannot connect to PostgreSQL at ${host}${pathname}: ${messageOf(error)}\n` +
          'Check that the server is up and that DATABASE_URL is right.',
        error,
      )
    })
  // Lets the server notice a killed client in the middle of a long statement and free its locks.
  // Servers before version 14, and those on Windows, have no such setting.
  await client.query('SET client_connection_check_interval = 1000').catch(() => {})
  const schema = searchParams.get('schema')
  if (schema) await client.query(`SET search_path TO ${quote(schema)}`)
  return {
    provider: 'postgresql',
    query: async <Row>(sql: string, params: readonly string[] = []) =>
      (await client.query(sql, [...params])).rows as Row[],
    run: async (sql) => void (await client.query(sql)),
    close: () => client.end(),
  }
}

async function open(url: string): Promise<Client> {
  const { default: pg } = await import('pg')
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 15_000 })
  // A lost connection also rejects the next query, which is where it is reported.
  client.on('error', () => {})
  await client.connect()
  return client
}

async function createDatabase(url: string): Promise<void> {
  const server = new URL(url)
  const name = decodeURIComponent(server.pathname.slice(1))
  server.pathname = '/postgres'
  const client = await open(server.href)
  try {
    await client.query(`CREATE DATABASE ${quote(name)}`)
  } finally {
    await client.end()
  }
}
