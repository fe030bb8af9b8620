import type { Connection } from '../connection/connection.js'
import type { Migration } from '../history/migration-files.js'
import { splitStatements, type Statement } from '../sql/statements.js'
import { messageOf, userError } from '../../errors.js'

const BEGIN_OR_COMMIT = /^(BEGIN|START TRANSACTION|COMMIT|END)\b/
const ABANDONS = /^((ROLLBACK|ABORT)\b(?!( WORK| TRANSACTION)? TO )|PREPARE TRANSACTION\b)/

/** Leaves out the script's own BEGIN and COMMIT: one transaction goes around all of it. */
export function statementsOf(migration: Migration, connection: Connection): Statement[] {
  const statements = splitStatements(migration.sql, connection.provider)
  const abandon = statements.find(({ shape }) => ABANDONS.test(shape))
  if (abandon) {
    throw userError(
      `${migration.file}:${abandon.line} has \`${abandon.text}\`, but a migration is one transaction ` +
        'that must end in a commit. Remove the statement, or use ROLLBACK TO with a savepoint.',
    )
  }
  return statements.filter(({ shape }) => !BEGIN_OR_COMMIT.test(shape))
}

export async function runStatement(
  connection: Connection,
  migration: Migration,
  statement: Statement,
): Promise<void> {
  try {
    await connection.run(statement.text)
  } catch (error) {
    const { detail } = error as { detail?: string }
    const excerpt = statement.text.split('\n', 1)[0]!.slice(0, 120)
    throw userError(
      `${migration.file}:${statement.line} failed: ${messageOf(error)}${detail ? `. ${detail}` : ''}\n` +
        `  ${excerpt}${excerpt === statement.text ? '' : ' …'}`,
      error,
    )
  }
}

/** A failure may already have ended the transaction, or the connection. */
export async function rollBack(connection: Connection): Promise<void> {
  await connection.run('ROLLBACK').catch(() => {})
}
