import type { Connection } from '../connection/connection.js'
import type { Migration } from '../history/migration-files.js'
import { messageOf, userError } from '../../errors.js'

/** A trigger or an index, which SQLite drops with its table. */
export interface Dependent {
  name: string
  sql: string
}

/**
 * What was written by hand for a table, and so is in no rebuild made from the schema: its triggers,
 * its indexes on expressions and, unless the schema can have those, its partial indexes.
 */
export function handWrittenDependents(
  connection: Connection,
  table: string,
  { schemaHasPartialIndexes }: { schemaHasPartialIndexes: boolean },
): Promise<Dependent[]> {
  const isPartial = schemaHasPartialIndexes
    ? 'FALSE'
    : 'own.name IN (SELECT name FROM pragma_index_list(own.tbl_name) WHERE partial)'
  return connection.query<Dependent>(
    `SELECT name, sql FROM sqlite_master AS own WHERE tbl_name = $1 COLLATE NOCASE AND (
       type = 'trigger' OR ${isPartial} OR EXISTS (SELECT 1 FROM pragma_index_xinfo(own.name) WHERE cid = -2)
     ) ORDER BY rowid`,
    [table],
  )
}

/** Makes again those that the script has not, and fails if a trigger or view no longer works. */
export async function restoreDependents(
  connection: Connection,
  migration: Migration,
  dependents: readonly Dependent[],
): Promise<void> {
  const refuse = (problem: string): Error =>
    userError(
      `${migration.file} failed: ${problem}. Drop it at the top of the migration's SQL, and create it again at the end if you need it.`,
    )
  for (const { name, sql } of dependents) {
    const made = await connection.query(
      'SELECT 1 FROM sqlite_master WHERE name = $1 COLLATE NOCASE',
      [name],
    )
    if (made.length > 0) continue
    await connection.run(sql).catch((error: unknown) => {
      throw refuse(`error in ${name}: ${messageOf(error)}`)
    })
  }
  // SQLite looks inside triggers and views only when it runs one, or when any table is renamed.
  await connection
    .run('CREATE TABLE _app_a (a); ALTER TABLE _app_a RENAME TO _app_b; DROP TABLE _app_b')
    .catch((error: unknown) => {
      throw refuse(messageOf(error))
    })
}
