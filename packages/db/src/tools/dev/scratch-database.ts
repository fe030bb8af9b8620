import { randomUUID } from 'node:crypto'
import { withConnection } from '../../migrate/connection/connect.js'
import { withDatabase } from '../../postgres/url.js'

/**
 * Makes an empty database on the PostgreSQL server of `serverUrl`, for a test.
 *
 * @example
 * const { url, drop } = await createScratchDatabase('postgresql://localhost/postgres')
 */
export async function createScratchDatabase(
  serverUrl: string,
): Promise<{ url: string; drop: () => Promise<void> }> {
  const name = `test_${randomUUID().replaceAll('-', '')}`
  const run = (sql: string) => withConnection(serverUrl, (server) => server.run(sql))
  await run(`CREATE DATABASE ${name}`)
  return {
    url: withDatabase(serverUrl, name),
    drop: () => run(`DROP DATABASE ${name} WITH (FORCE)`),
  }
}
