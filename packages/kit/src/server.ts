export * from './database.js'
export * from './plugin.js'
