import { userError } from '../../errors.js'
import { isPostgresUrl } from '../../postgres/url.js'
import type { Provider } from '../../schema/types.js'
import type { Connection } from './connection.js'

export function providerOfUrl(url: string): Provider {
  if (url.startsWith('file:')) return 'sqlite'
  if (isPostgresUrl(url)) return 'postgresql'
  throw userError('DATABASE_URL must start with file: (SQLite) or postgresql://.')
}

/** Creates the database when it is missing. Drivers load lazily, so a build needs only its own. */
async function connect(url: string): Promise<Connection> {
  return providerOfUrl(url) === 'sqlite'
    ? (await import('./sqlite.js')).connectSqlite(url)
    : (await import('./postgres.js')).connectToUrl(url)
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
