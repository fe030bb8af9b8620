export { generateClient, type GenerateClientOptions } from './client/generate-client.js'
export { diffSchemas } from './schema/diff-schemas.js'
export { startEmbeddedPostgres, type DevDatabase } from './embedded/start-embedded-postgres.js'
export { openDevDatabase } from './open-dev-database.js'
