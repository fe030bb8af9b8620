import { providerOfUrl } from '../../database-url.js'
import type { Connection } from './connection.js'

/** Creates the database when it is missing. Drivers load lazily, so a build needs only its own. */
async function connect(url: string): Promise<Connection> {
  return providerOfUrl(url) === 'sqlite'
    ? (await import('./sqlite.js')).connectSqlite(url)
    : (await import('./postgres.js')).connectPostgres(url)
}

export async function withConnection<T>(
  url: string,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  const connection = await connect(url)
  try {
    return await work(connection)
  } finally {
    await connection.close()
  }
}
