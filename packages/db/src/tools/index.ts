export { generateClient, type GenerateClientOptions } from './client/generate-client.js'
export {
  createMigration,
  type CreatedMigration,
  type CreateMigrationOptions,
} from './dev/create-migration.js'
export { isMigrationDue } from './dev/is-migration-due.js'
export { migrateDev, type MigrateDevOptions, type MigrateDevResult } from './dev/migrate-dev.js'
export { resetDatabase } from './dev/reset-database.js'
export { startEmbeddedPostgres, type DevDatabase } from './embedded/start-embedded-postgres.js'
export { openDevDatabase } from './open-dev-database.js'
export type { MigrationRisk } from './risks/risk.js'
export { diffSchemas } from './schema/diff-schemas.js'
export { startStudio } from './studio/start-studio.js'
export { readProvider } from './schema/schema-file.js'
