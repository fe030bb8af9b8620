export { resolveDatabaseUrl, type DatabaseUrlOptions } from './database-url.js'
export { openDatabase, type OpenDatabaseOptions } from './open-database.js'
export { readSchema } from './schema/read-schema.js'
export type { Provider, Schema, SchemaEnum, SchemaField, SchemaModel } from './schema/types.js'
export type {
  Access,
  Change,
  ChangeFeed,
  Database,
  DatabaseLog,
  TransactionOptions,
} from './types.js'
