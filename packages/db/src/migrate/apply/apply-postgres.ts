import type { Connection } from '../connection/connection.js'
import type { Migration } from '../history/migration-files.js'
import { recordApplied } from '../history/migrations-table.js'
import type { Statement } from '../sql/statements.js'
import { codeOf } from '../../errors.js'
import { withShortLockWaits } from './postgres-lock-waits.js'
import { needsNoTransaction, runAlone, withoutConcurrently } from './postgres-no-transaction.js'
import { rollBack, runStatement, statementsOf } from './run-statements.js'

const UNCOMMITTED_ENUM_VALUE = '55P04'
const ADDS_ENUM_VALUE = /^ALTER TYPE .* ADD VALUE /

interface Options {
  log?: ((message: string) => void) | undefined
  /** Roll back at the end, and skip what cannot be rolled back. */
  rehearsal?: boolean
}

/** The caller holds the migration lock. */
export async function applyPostgres(
  connection: Connection,
  migration: Migration,
  { log, rehearsal = false }: Options = {},
): Promise<void> {
  const startedAt = new Date()
  const all = statementsOf(migration, connection).map(repeatable)
  const isMixed = !all.every(needsNoTransaction)
  const statements = isMixed ? all.map(withoutConcurrently) : all
  if (statements.some((statement, index) => statement !== all[index])) {
    log?.(
      `${migration.file} runs in one transaction, so without CONCURRENTLY, and blocks writes meanwhile. ` +
        'Put such statements in a migration of their own to avoid that.',
    )
  }
  const outside = rehearsal ? [] : statements.filter(needsNoTransaction)
  const inside = statements.filter((statement) => !needsNoTransaction(statement))

  let current: Statement | undefined
  const transact = (): Promise<void> =>
    withShortLockWaits(connection, attempt, { log, file: migration.file, current: () => current })

  async function attempt(lockTimeoutMs: number): Promise<void> {
    await connection.run('BEGIN')
    try {
      await connection.run(`SET LOCAL lock_timeout = ${lockTimeoutMs}`)
      const [session] = await connection.query<{ path: string }>(
        `SELECT current_setting('search_path') AS path`,
      )
      for (current of inside) await runStatement(connection, migration, current)
      // A script from pg_dump empties the search path, which would hide the history table.
      await connection.query(
        `SELECT set_config('search_path', path, false) FROM (SELECT $1::text AS path) AS wanted
         WHERE current_setting('search_path') <> path`,
        [session!.path],
      )
      await recordApplied(connection, migration, startedAt)
      await connection.run(rehearsal ? 'ROLLBACK' : 'COMMIT')
    } catch (error) {
      await rollBack(connection)
      throw error
    }
  }

  if (!isMixed) for (const statement of outside) await runAlone(connection, migration, statement)
  try {
    await transact()
  } catch (error) {
    if (codeOf((error as Error).cause) !== UNCOMMITTED_ENUM_VALUE) throw error
    if (rehearsal) return
    // PostgreSQL lets nothing use a new enum value until it is committed. Adding one changes no
    // row, so the values go first and all the rest is still one transaction.
    for (const statement of inside) {
      if (ADDS_ENUM_VALUE.test(statement.shape))
        await runStatement(connection, migration, statement)
    }
    await transact()
  }
  if (isMixed) for (const statement of outside) await runAlone(connection, migration, statement)
}

/** An earlier attempt may have committed the enum value and failed later. */
function repeatable(statement: Statement): Statement {
  if (!ADDS_ENUM_VALUE.test(statement.shape)) return statement
  const text = statement.text.replace(/\bADD\s+VALUE\s+(?=')/i, 'ADD VALUE IF NOT EXISTS ')
  return { ...statement, text }
}
