export * from './connections.js'
export * from './database.js'
export * from './plugin.js'
export * from './queues.js'
