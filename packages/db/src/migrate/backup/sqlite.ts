import { existsSync } from 'node:fs'
import Database from 'libsql'
import { sqlitePath } from '../../database-url.js'
import { userError } from '../../errors.js'

/** `target` is an empty file. */
export async function copySqlite(url: string, target: string): Promise<void> {
  const path = sqlitePath(url)
  // Opening it would create it, and the backup would be an empty one that looks like success.
  if (!existsSync(path)) {
    throw userError(
      `There is no database at ${path}. Run this where the app runs, with the same DATABASE_URL.`,
    )
  }
  // One read transaction, which sees the write-ahead log too and holds up no writer.
  using(path, (source) => source.exec(`VACUUM INTO '${target.replaceAll("'", "''")}'`))
  const findings = using(target, (copy) => copy.prepare('PRAGMA quick_check(3)').pluck().all())
  if (findings.join() !== 'ok') {
    throw userError(`The copy of ${path} is damaged, so it was not kept: ${findings.join('; ')}`)
  }
}

function using<T>(path: string, work: (database: Database.Database) => T): T {
  const database = new Database(path, { timeout: 30_000 })
  try {
    return work(database)
  } finally {
    database.close()
  }
}
