import { isAppError } from '@app/kit'
import type { Connection } from '../connection/connection.js'
import type { Migration } from '../history/migration-files.js'
import { pendingMigrations, readApplied } from '../history/migrations-table.js'
import { quote } from '../sql/names.js'
import { messageOf, userError } from '../../errors.js'
import { applyPostgres } from './apply-postgres.js'
import { applySqlite } from './apply-sqlite.js'
import { lockMigrations } from './lock.js'

/** Returns the names of the migrations that this call applied. */
export async function applyPending(
  connection: Connection,
  migrations: readonly Migration[],
  log?: (message: string) => void,
): Promise<string[]> {
  // Most starts have nothing to apply, and need not wait for the lock to find that out.
  let history = await readApplied(connection)
  const finished = new Set(history.flatMap((it) => (it.finished ? it.name : [])))
  if (migrations.some(({ name }) => !finished.has(name))) {
    await lockMigrations(connection, log)
    history = await readApplied(connection)
  }
  const pending = pendingMigrations(migrations, history)
  if (pending.length > 0) await createSchema(connection)
  const applied: string[] = []
  for (const migration of pending) {
    if (!(await apply(connection, migration, log))) continue
    applied.push(migration.name)
    log?.(`Applied ${migration.name}`)
  }
  return applied
}

async function apply(
  connection: Connection,
  migration: Migration,
  log?: (message: string) => void,
): Promise<boolean> {
  try {
    if (connection.provider === 'sqlite') return await applySqlite(connection, migration)
    await applyPostgres(connection, migration, { log })
    return true
  } catch (error) {
    // A deferred constraint fails at the commit, where no statement is to blame.
    if (isAppError(error)) throw error
    throw userError(`${migration.file} failed: ${messageOf(error)}`, error)
  }
}

/** Makes the schema that the URL's `?schema=` names. Asking first needs no right to create one. */
export async function createSchema(connection: Connection): Promise<void> {
  if (connection.provider === 'sqlite') return
  const [missing] = await connection.query<{ name: string }>(
    `SELECT (parse_ident(substring(current_setting('search_path') FROM '(?:"(?:[^"]|"")+"|[^", ]+)$')))[1] AS name
     WHERE current_schema() IS NULL`,
  )
  if (missing) await connection.run(`CREATE SCHEMA IF NOT EXISTS ${quote(missing.name)}`)
}
