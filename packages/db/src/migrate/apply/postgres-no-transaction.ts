import type { Connection } from '../connection/connection.js'
import type { Migration } from '../history/migration-files.js'
import { NAME } from '../sql/names.js'
import type { Statement } from '../sql/statements.js'
import { runStatement } from './run-statements.js'

const CONCURRENT = /^((CREATE( UNIQUE)?|DROP) INDEX|REINDEX( \(.*?\))? (INDEX|TABLE)) CONCURRENTLY /
const NEW_INDEX = new RegExp(
  `^CREATE(?: UNIQUE)? INDEX CONCURRENTLY (?:IF NOT EXISTS )?(${NAME}|\\w+) ON `,
)

/** PostgreSQL refuses these inside a transaction. None of them changes a row. */
export function needsNoTransaction({ shape }: Statement): boolean {
  return CONCURRENT.test(shape) || /^(VACUUM|REINDEX (SCHEMA|DATABASE))\b/.test(shape)
}

export function withoutConcurrently(statement: Statement): Statement {
  if (!CONCURRENT.test(statement.shape)) return statement
  const strip = (sql: string): string => sql.replace(/\bCONCURRENTLY\s*/i, '')
  return { ...statement, text: strip(statement.text), shape: strip(statement.shape) }
}

/** Runs a statement outside any transaction, in such a way that an interrupted run can be repeated. */
export async function runAlone(
  connection: Connection,
  migration: Migration,
  statement: Statement,
): Promise<void> {
  const index = NEW_INDEX.exec(statement.shape)?.[1]
  const guard = index ? 'IF NOT EXISTS ' : statement.shape.startsWith('DROP ') ? 'IF EXISTS ' : ''
  const text = statement.text.replace(
    /\bCONCURRENTLY\s*(IF\s+(NOT\s+)?EXISTS\s*)?/i,
    `CONCURRENTLY ${guard}`,
  )

  // A failed build leaves an invalid index, which can still reject writes as duplicates.
  async function dropInvalidIndex(): Promise<void> {
    if (!index) return
    const invalid = await connection.query(
      'SELECT 1 FROM pg_index WHERE indexrelid = to_regclass($1) AND NOT indisvalid',
      [index],
    )
    if (invalid.length > 0) await connection.run(`DROP INDEX CONCURRENTLY ${index}`)
  }

  await dropInvalidIndex()
  try {
    await runStatement(connection, migration, { ...statement, text })
  } catch (error) {
    await dropInvalidIndex().catch(() => {})
    throw error
  }
}
