import type { HostDatabase } from '@app/kit/server'
import type { Store } from './store.js'

/** Loads one store only, so that an app on SQLite never loads pg-boss. */
export async function openStore(database: HostDatabase): Promise<Store> {
  const { postgres } = database
  return postgres
    ? (await import('./postgres/postgres-store.js')).openPostgresStore(database, postgres)
    : (await import('./sqlite/sqlite-store.js')).openSqliteStore(database)
}
