import type { Connection } from '../connection/connection.js'
import type { Migration } from '../history/migration-files.js'
import { pendingMigrations, readApplied, recordApplied } from '../history/migrations-table.js'
import { readSnapshot } from '../history/snapshot.js'
import { userError } from '../../errors.js'
import { rollBack, runStatement, statementsOf } from './run-statements.js'
import { guardRebuilds, type Intent } from './sqlite-rebuild.js'

const NEEDS_NO_TRANSACTION = /^(VACUUM|PRAGMA (JOURNAL_MODE|SYNCHRONOUS|WAL_CHECKPOINT))\b/
const DROPS_OR_DISABLES_KEYS = /^(DROP TABLE|PRAGMA FOREIGN_KEYS [=(] (OFF|0|FALSE|NO))\b/

/**
 * SQLite's write lock is the migration lock. Returns false when another process applied the
 * migration while this one waited. A `rehearsal`, which has no snapshot yet, is rolled back.
 */
export async function applySqlite(
  connection: Connection,
  migration: Migration,
  { rehearsal }: { rehearsal?: Intent } = {},
): Promise<boolean> {
  const statements = statementsOf(migration, connection)
  // The script's own `PRAGMA foreign_keys=OFF` does nothing inside a transaction, and with the keys
  // on, dropping the old copy of a rebuilt table would cascade to its children.
  const keysOff = statements.some(({ shape }) => DROPS_OR_DISABLES_KEYS.test(shape))
  await connection.run(`PRAGMA foreign_keys = ${keysOff ? 'OFF' : 'ON'}`)
  await connection.run('BEGIN IMMEDIATE')
  try {
    if (pendingMigrations([migration], await readApplied(connection)).length === 0) {
      await rollBack(connection)
      return false
    }
    const startedAt = new Date()
    // The count fails on a foreign key that is itself broken, which this migration may repair.
    const orphansBefore =
      keysOff && (await countOrphans(connection).catch(() => new Map<string, number>()))
    const intent = migration.folder ? await readSnapshot(migration.folder) : rehearsal
    const rebuilds = guardRebuilds(connection, migration, statements, intent)
    for (const statement of statements) {
      if (!NEEDS_NO_TRANSACTION.test(statement.shape)) await rebuilds.run(statement)
    }
    await rebuilds.finish()
    if (orphansBefore) await checkOrphans(connection, migration, orphansBefore)
    await recordApplied(connection, migration, startedAt)
    await connection.run(rehearsal ? 'ROLLBACK' : 'COMMIT')
  } catch (error) {
    await rollBack(connection)
    throw error
  }
  // These change no data, so running them last takes nothing from the migration's atomicity.
  for (const statement of rehearsal ? [] : statements) {
    if (NEEDS_NO_TRANSACTION.test(statement.shape))
      await runStatement(connection, migration, statement)
  }
  return true
}

async function countOrphans(connection: Connection): Promise<Map<string, number>> {
  const rows = await connection.query<{ table: string; parent: string; count: number }>(
    'SELECT "table", parent, count(*) AS count FROM pragma_foreign_key_check GROUP BY 1, 2',
  )
  return new Map(
    rows.map((row) => [`"${row.table}" that refer to no row of "${row.parent}"`, row.count]),
  )
}

/** Rows that were orphans before are not this migration's fault, and must not block it. */
async function checkOrphans(
  connection: Connection,
  migration: Migration,
  before: ReadonlyMap<string, number>,
): Promise<void> {
  for (const [what, count] of await countOrphans(connection)) {
    if (count <= (before.get(what) ?? 0)) continue
    throw userError(`${migration.file} failed: it would leave ${count} row(s) of ${what}.`)
  }
}
