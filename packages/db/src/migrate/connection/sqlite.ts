import { mkdir } from 'node:fs/promises'
import { dirname } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { sqlitePath } from '../../database-url.js'
import { codeOf, messageOf, userError } from '../../errors.js'
import { LOCK_TIMEOUT_MS, lockTimeoutError, type Connection } from './connection.js'

export function connectSqlite(url: string): Promise<Connection> {
  return openSqlite(sqlitePath(url))
}

/** `:memory:` opens a private, empty database. */
export async function openSqlite(path: string): Promise<Connection> {
  const { default: Database } = await import('libsql')
  try {
    if (path !== ':memory:') await mkdir(dirname(path), { recursive: true })
    const database = new Database(path)
    const connection: Connection = {
      provider: 'sqlite',
      query: <Row>(sql: string, params: readonly string[] = []) =>
        whenFree(
          () =>
            database
              .prepare(params.length > 0 ? sql.replace(/\$\d+/g, '?') : sql)
              .all([...params]) as Row[],
        ),
      run: (sql) => whenFree(() => void database.exec(sql)),
      close: async () => {
        // The driver keeps the file open until its statements are collected, locks included.
        if (database.inTransaction) database.exec('ROLLBACK')
        database.close()
      },
    }
    await connection.run('PRAGMA journal_mode = WAL')
    return connection
  } catch (error) {
    throw userError(`Cannot open the SQLite database ${path}: ${messageOf(error)}`, error)
  }
}

/** SQLite's own busy timeout would block the event loop, and with it a writer in this process. */
async function whenFree<T>(attempt: () => T): Promise<T> {
  const deadline = Date.now() + LOCK_TIMEOUT_MS
  for (;;) {
    try {
      return attempt()
    } catch (error) {
      if (!codeOf(error)?.startsWith('SQLITE_BUSY')) throw error
      if (Date.now() > deadline) throw lockTimeoutError()
      await sleep(10 + Math.random() * 40)
    }
  }
}
