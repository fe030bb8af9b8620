import { userError } from '../user-error.js'
import type { Provider } from '../../schema/types.js'

export type { Provider }

/** One session with a database. */
export interface Connection {
  provider: Provider
  /** Parameters are `$1`, `$2`, ... in that order, each used once. */
  query<Row>(sql: string, params?: readonly string[]): Promise<Row[]>
  run(sql: string): Promise<void>
  close(): Promise<void>
}

export function providerOfUrl(url: string): Provider {
  if (url.startsWith('file:')) return 'sqlite'
  if (/^postgres(ql)?:\/\//.test(url)) return 'postgresql'
  throw userError('DATABASE_URL must start with file: (SQLite) or postgresql://.')
}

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
