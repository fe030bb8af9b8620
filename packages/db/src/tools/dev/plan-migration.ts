import type { Connection } from '../../migrate/connection/connection.js'
import type { Migration } from '../../migrate/history/migration-files.js'
import { splitStatements } from '../../migrate/sql/statements.js'
import { postgresHazards } from '../risks/postgres-hazards.js'
import type { Hazard } from '../risks/risk.js'
import { sqliteHazards } from '../risks/sqlite-hazards.js'
import { diffSchemaFiles } from '../schema/diff-schemas.js'
import { providerOfSchema, type SchemaFile } from '../schema/schema-file.js'
import { diffReplay } from './diff-replay.js'
import { withPostgresShadow, withSqliteShadow } from './shadow-database.js'

export interface Plan {
  /** Empty when the migrations already give the schema. */
  sql: string
  hazards: Hazard[]
  drops?: Record<string, string[]>
  /** Whether it comes from replaying the migrations, not from a snapshot. */
  isReplayed: boolean
}

export interface History {
  url: string
  schema: SchemaFile
  migrations: readonly Migration[]
}

/** The next migration, from `baseline` or, without one, from what the SQL itself builds. */
export async function planMigration(
  { url, schema, migrations }: History,
  baseline: SchemaFile | null | undefined,
): Promise<Plan> {
  // The schema is valid, so a failure means a snapshot in a syntax that Prisma has since given up.
  const known =
    baseline === undefined
      ? undefined
      : await diffSchemaFiles(baseline, schema).catch(() => undefined)
  const isReplayed = known === undefined
  const fromShadow = (shadow: Connection): Promise<string> => diffReplay(shadow, schema)

  if (providerOfSchema(schema) === 'postgresql') {
    const sql = known ?? (await withPostgresShadow(url, migrations, fromShadow))
    return { sql, isReplayed, hazards: postgresHazards(splitStatements(sql, 'postgresql')) }
  }
  if (known === '') return { sql: '', isReplayed, hazards: [] }
  return withSqliteShadow(migrations, async (shadow) => {
    const sql = known ?? (await fromShadow(shadow))
    return { sql, isReplayed, ...(await sqliteHazards(splitStatements(sql, 'sqlite'), shadow)) }
  })
}

/** Reviewers read the warnings in the file, as other databases have other rows than this one. */
export function scriptOf({ sql, hazards }: Plan): string {
  if (sql === '') return '-- The schema has not changed. Write the SQL of this migration here.\n'
  const warnings = hazards.map(({ kind, step }) => {
    const harm = kind === 'loses-data' ? 'can lose data' : 'can fail on existing rows'
    return `-- Warning (${harm}): ${step.replace(/[\r\n]/g, ' ')}.\n`
  })
  return warnings.length === 0 ? sql : `${warnings.join('')}\n${sql}`
}
