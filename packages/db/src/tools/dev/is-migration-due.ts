import { listMigrations, readMigrations } from '../../migrate/history/migration-files.js'
import { providerOfSchema, readSchemaFile } from '../schema/schema-file.js'
import { migrationsDirOf, readBaseline, type MigrationsOptions } from './project-snapshot.js'

/**
 * Whether `app db migrate-dev` has something to write. It opens no database of the project's, and
 * only compares two texts unless the schema has changed.
 *
 * @example
 * if (await isMigrationDue({ root })) console.log('Run `app db migrate-dev`')
 */
export async function isMigrationDue(options: MigrationsOptions): Promise<boolean> {
  const schema = await readSchemaFile(options)
  const dir = migrationsDirOf(options)
  const baseline = await readBaseline(dir, await listMigrations(dir))
  if (baseline?.text === schema.text) return false
  const { diffSchemaFiles } = await import('../schema/diff-schemas.js')
  const provider = providerOfSchema(schema)
  const sql =
    baseline === undefined
      ? undefined
      : await diffSchemaFiles(baseline, schema).catch(() => undefined)
  if (sql !== undefined) return sql !== ''
  // This throws when the fault is the schema's, not the snapshot's.
  await diffSchemaFiles(null, schema)
  // The snapshot is due, and on PostgreSQL only a server could tell whether more is.
  if (provider === 'postgresql') return true
  const { diffReplay } = await import('./diff-replay.js')
  const { withSqliteShadow } = await import('./shadow-database.js')
  try {
    const migrations = await readMigrations(dir, provider)
    return (await withSqliteShadow(migrations, (shadow) => diffReplay(shadow, schema))) !== ''
  } catch {
    // migrate-dev explains what is wrong with the history.
    return true
  }
}
