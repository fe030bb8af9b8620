export { generateClient, type GenerateClientOptions } from './client/generate-client.js'
export { diffSchemas } from './schema/diff-schemas.js'
