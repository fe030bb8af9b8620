import { quote } from '../migrate/sql/names.js'
import type { Schema } from '../schema/types.js'
import type { DatabaseLog } from '../types.js'
import { whenUnlocked, type Connection } from './connection.js'

/**
 * Rewrites dates stored as text into integer milliseconds. `DEFAULT CURRENT_TIMESTAMP` and Prisma 7's
 * defaults both write text, which SQLite sorts after every number whatever the date.
 */
export async function unifyTimestamps(
  connection: Connection,
  { models }: Schema,
  log: DatabaseLog,
): Promise<void> {
  const rows = (sql: string, ...args: string[]) =>
    whenUnlocked(() => connection.run(sql, args).rows)

  for (const { table, fields, isView } of models) {
    const dates = fields.filter(({ type }) => type === 'DateTime').map(({ column }) => column)
    if (isView || dates.length === 0) continue
    // A migration may still be due, so the column may be missing, or hold text that is no date yet.
    const dateColumns = `SELECT name FROM pragma_table_info(?) WHERE type LIKE '%DATE%' OR type LIKE '%TIME%'`
    const existing = (await rows(dateColumns, table)).flat()

    for (const name of dates.filter((it) => existing.includes(it))) {
      const column = quote(name)
      // Text sorts last, so this uses the column's index if it has one.
      const isText = `${column} >= '' AND unixepoch(${column}) IS NOT NULL`
      if ((await rows(`SELECT 1 FROM ${quote(table)} WHERE ${isText} LIMIT 1`)).length === 0)
        continue
      const milliseconds = `CAST(round(unixepoch(${column}, 'subsec') * 1000) AS INTEGER)`
      // A row whose date would collide with another's in a unique index stays as it is.
      const update = `UPDATE OR IGNORE ${quote(table)} SET ${column} = ${milliseconds} WHERE ${isText}`
      if (await whenUnlocked(() => updateWithoutTriggers(connection, table, update))) {
        log.info(`Converted the dates in ${table}.${name} from text to milliseconds.`)
      }
    }
  }
}

/** A trigger would take this for an edit of every row. Returns whether any row changed. */
function updateWithoutTriggers(connection: Connection, table: string, update: string): boolean {
  connection.exec('BEGIN IMMEDIATE')
  try {
    const triggers = connection.run(
      `SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = ? COLLATE NOCASE ORDER BY rowid`,
      [table],
    ).rows as [name: string, sql: string][]
    for (const [name] of triggers) connection.exec(`DROP TRIGGER ${quote(name)}`)
    // A commit would look like a migration to the other connections, which would then try again.
    if (connection.run(update).rowsAffected === 0) return false
    for (const [, sql] of triggers) connection.exec(sql)
    connection.exec('COMMIT')
    return true
  } finally {
    if (connection.inTransaction()) connection.exec('ROLLBACK')
  }
}
