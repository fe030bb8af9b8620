// The `browser` export condition resolves this package's server entry points to this file. It has
// their names, or else a bundler would stop at a missing export and hide the message.
const absent = undefined
export {
  absent as addModels,
  absent as backupDatabase,
  absent as createMigration,
  absent as createScratchDatabase,
  absent as diffSchemas,
  absent as generateClient,
  absent as isMigrationDue,
  absent as migrateDeploy,
  absent as migrateDev,
  absent as migrationStatus,
  absent as openDatabase,
  absent as openDevDatabase,
  absent as readProvider,
  absent as readSchema,
  absent as readSchemaText,
  absent as resetDatabase,
  absent as resolveDatabaseUrl,
  absent as startEmbeddedPostgres,
  absent as startStudio,
}

throw new Error(
  'Server code from @app/db was imported in the browser. Import it only from app.ts, src/server/ or a *.server.ts file; for types, use `import type`.',
)
