import { withConnection } from './connection/connect.js'
import { listMigrations } from './history/migration-files.js'
import { readApplied } from './history/migrations-table.js'

/**
 * Says which migrations the database has and which it lacks. It applies none and takes no lock.
 *
 * @example
 * const { pending } = await migrationStatus({ url: 'file:app.db', dir: 'migrations' })
 */
export async function migrationStatus(options: {
  url: string
  dir: string
}): Promise<{ applied: string[]; pending: string[] }> {
  const names = await listMigrations(options.dir)
  const rows = await withConnection(options.url, readApplied)
  const applied = rows.filter(({ finished }) => finished).map(({ name }) => name)
  return { applied, pending: names.filter((name) => !applied.includes(name)) }
}
