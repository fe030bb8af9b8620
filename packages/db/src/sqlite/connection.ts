import { setTimeout as sleep } from 'node:timers/promises'
import Sqlite from 'libsql'
import { inlineValues } from '../sql/long-lists.js'
import { fromSqlite, SQLITE, toSqlite } from './values.js'

/** How long a statement waits for another process's write lock. */
const LOCK_WAIT_MS = 30_000
const MAX_CACHED_STATEMENTS = 500
/** A longer statement has a list in it, and is unlikely to come again at the same length. */
const MAX_CACHED_LENGTH = 10_000
const SQLITE_BUSY = 5

export interface Result {
  columns: string[]
  columnTypes: string[]
  rows: unknown[][]
  rowsAffected: number
}

export interface Connection {
  run(sql: string, args?: readonly unknown[]): Result
  exec(sql: string): void
  inTransaction(): boolean
  close(): void
}

export function connect(path: string): Connection {
  const db = new Sqlite(path)
  const statements = new Map<string, { statement: Sqlite.Statement; returnsRows: boolean }>()

  function prepare(sql: string) {
    const statement = db.prepare(sql).safeIntegers(true)
    const returnsRows = statement.columns().length > 0
    const prepared = { statement: returnsRows ? statement.raw(true) : statement, returnsRows }
    // A PRAGMA may do its work while it is being prepared.
    if (/^\s*pragma/i.test(sql) || sql.length > MAX_CACHED_LENGTH) return prepared
    if (statements.size >= MAX_CACHED_STATEMENTS) statements.delete(statements.keys().next().value!)
    statements.set(sql, prepared)
    return prepared
  }

  // libsql aborts the process when a closed connection is used.
  function assertOpen(): void {
    if (!db.open) throw new Error(`The database ${path} has been closed.`)
  }

  return {
    run(sql, args = []) {
      assertOpen()
      const values = args.map(toSqlite)
      if (values.length > SQLITE.maxParameters) sql = inlineValues(sql, values.splice(0), SQLITE)
      const { statement, returnsRows } = statements.get(sql) ?? prepare(sql)
      if (!returnsRows) {
        return {
          columns: [],
          columnTypes: [],
          rows: [],
          rowsAffected: statement.run(values).changes,
        }
      }
      const rows = statement.all(values) as unknown[][]
      for (const row of rows) for (let i = 0; i < row.length; i++) row[i] = fromSqlite(row[i])
      const columns = statement.columns()
      return {
        columns: columns.map(({ name }) => name),
        columnTypes: columns.map(({ type }) => type ?? ''),
        rows,
        rowsAffected: 0,
      }
    },
    exec(sql) {
      assertOpen()
      db.exec(sql)
    },
    inTransaction: () => db.open && db.inTransaction,
    close() {
      statements.clear()
      if (db.open) db.close()
    },
  }
}

/** Retries while another process holds the lock. SQLite's own wait would block the event loop. */
export async function whenUnlocked<T>(attempt: () => T): Promise<T> {
  const deadline = performance.now() + LOCK_WAIT_MS
  for (let tries = 1; ; tries++) {
    try {
      return attempt()
    } catch (error) {
      const isBusy = ((error as { rawCode?: number }).rawCode! & 0xff) === SQLITE_BUSY
      if (!isBusy || performance.now() > deadline) throw error
    }
    await sleep(Math.random() * Math.min(tries, 10))
  }
}
