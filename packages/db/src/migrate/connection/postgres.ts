import type { Client } from 'pg'
import { quote } from '../sql/names.js'
import { codeOf, messageOf, userError } from '../user-error.js'
import type { Connection } from './connection.js'

const NO_SUCH_DATABASE = '3D000'

export async function connectPostgres(url: string): Promise<Connection> {
  const { host, pathname, searchParams } = parseUrl(url)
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
    run: async (sql) => {
      await client.query(sql)
    },
    close: () => client.end(),
  }
}

async function open(url: string): Promise<Client> {
  const { default: pg } = await import('pg')
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 15_000 })
  // The only big integers read here are counts and catalog entries, which SQLite gives as numbers.
  client.setTypeParser(pg.types.builtins.INT8, Number)
  // A lost connection also rejects the next query, which is where it is reported.
  client.on('error', () => {})
  await client.connect()
  return client
}

async function createDatabase(url: string): Promise<void> {
  const name = decodeURIComponent(parseUrl(url).pathname.slice(1))
  const client = await open(withDatabase(url, 'postgres'))
  try {
    await client.query(`CREATE DATABASE ${quote(name)}`)
  } finally {
    await client.end()
  }
}

/** The URL of another database on the same server. */
export function withDatabase(url: string, name: string): string {
  return url.replace(/^(\w+:\/\/[^/?]*)[^?]*/, `$1/${name}`)
}

export function parseUrl(url: string): URL {
  // The URL of a Unix socket may have a user and no host.
  const standard = url.replace('@/', '@localhost/')
  if (URL.canParse(standard)) return new URL(standard)
  throw userError('DATABASE_URL is not a valid URL. Percent-encode any of # / ? @ in its password.')
}
