import { join } from 'node:path'
import { resolveDatabaseUrl, type DatabaseUrlOptions } from '../database-url.js'
import type { DevDatabase } from './embedded/start-embedded-postgres.js'
import { startEmbeddedPostgres } from './on-demand.js'

/**
 * The database to develop against: `url` when there is one, otherwise SQLite's default file or an
 * embedded PostgreSQL in `.data/postgres`.
 *
 * @example
 * const { url, stop } = await openDevDatabase({ root, provider: 'postgresql', url: process.env.DATABASE_URL })
 */
export async function openDevDatabase(options: DatabaseUrlOptions): Promise<DevDatabase> {
  if (options.provider === 'postgresql' && !options.url) {
    return startEmbeddedPostgres({ dir: join(options.root, '.data', 'postgres') })
  }
  return { url: resolveDatabaseUrl(options), stop: async () => {} }
}
