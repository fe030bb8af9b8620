import { applyPostgres } from '../../migrate/apply/apply-postgres.js'
import { applySqlite } from '../../migrate/apply/apply-sqlite.js'
import type { Intent } from '../../migrate/apply/sqlite-rebuild.js'
import { createSchema } from '../../migrate/apply/apply-pending.js'
import type { Connection } from '../../migrate/connection/connection.js'
import type { Migration } from '../../migrate/history/migration-files.js'
import { messageOf } from '../../errors.js'
import type { Hazard, MigrationRisk } from './risk.js'

/** The hazards that the rows of this database make real. */
export async function countRisks(
  database: Connection,
  hazards: readonly Hazard[],
): Promise<MigrationRisk[]> {
  const risks: MigrationRisk[] = []
  for (const { kind, step, count, found } of hazards) {
    // A count fails when its column is yet to be made, or its cast is impossible. The first puts
    // no row at risk, and the second fails the rehearsal too.
    const [row] = await database
      .query<{ rows: number }>(`SELECT (${count}) AS "rows"`)
      .catch(() => [])
    if (row?.rows)
      risks.push({ kind, step, finding: `${row.rows} ${row.rows === 1 ? 'row' : 'rows'} ${found}` })
  }
  return risks
}

/** Runs the script and rolls it back, which finds the failures that no count foresees. */
export async function rehearse(
  database: Connection,
  sql: string,
  intent: Intent,
  log?: (message: string) => void,
): Promise<MigrationRisk | undefined> {
  const draft: Migration = {
    name: '',
    folder: undefined,
    file: 'the new migration',
    sql,
    checksums: [''],
  }
  try {
    await createSchema(database)
    await (database.provider === 'sqlite'
      ? applySqlite(database, draft, { rehearsal: intent })
      : applyPostgres(database, draft, { rehearsal: true, log }))
    return undefined
  } catch (error) {
    const [report = '', statement] = messageOf(error).split('\n  ')
    return {
      kind: 'cannot-succeed',
      step: statement ?? 'The migration',
      finding: report.replace(/^.*? failed: /, ''),
    }
  }
}
