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
    // A migration may still be due, so the table or the column may be missing.
    const existing = (await rows('SELECT name FROM pragma_table_info(?)', table)).flat()

    for (const name of dates.filter((it) => existing.includes(it))) {
      const column = quote(name)
      // Text sorts last, so this uses the column's index if it has one.
      const isText = `${column} >= '' AND unixepoch(${column}) IS NOT NULL`
      if ((await rows(`SELECT 1 FROM ${quote(table)} WHERE ${isText} LIMIT 1`)).length === 0)
        continue
      const milliseconds = `CAST(round(unixepoch(${column}, 'subsec') * 1000) AS INTEGER)`
      // A row whose date would collide with another's in a unique index stays as it is.
      const update = `UPDATE OR IGNORE ${quote(table)} SET ${column} = ${milliseconds} WHERE ${isText}`
      await whenUnlocked(() => connection.exec(update))
      log.info(`Converted the dates in ${table}.${name} from text to milliseconds.`)
    }
  }
}

function quote(identifier: string): string {
  return `"${identifier.replaceAll('"', '""')}"`
}
