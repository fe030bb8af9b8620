export { defineApp } from './app/define-app.js'
export type { App, AppConfig, DbSeedFn, ServerConfig } from './app/config.js'
