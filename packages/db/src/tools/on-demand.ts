// Every start of `app dev` imports this entry point, and most need none of these.

export const diffSchemas: typeof import('./schema/diff-schemas.js').diffSchemas = async (...args) =>
  (await import('./schema/diff-schemas.js')).diffSchemas(...args)

export const migrateDev: typeof import('./dev/migrate-dev.js').migrateDev = async (...args) =>
  (await import('./dev/migrate-dev.js')).migrateDev(...args)

export const resetDatabase: typeof import('./dev/reset-database.js').resetDatabase = async (
  ...args
) => (await import('./dev/reset-database.js')).resetDatabase(...args)

export const startEmbeddedPostgres: typeof import('./embedded/start-embedded-postgres.js').startEmbeddedPostgres =
  async (...args) =>
    (await import('./embedded/start-embedded-postgres.js')).startEmbeddedPostgres(...args)

export const startStudio: typeof import('./studio/start-studio.js').startStudio = async (...args) =>
  (await import('./studio/start-studio.js')).startStudio(...args)

export const addModels: typeof import('./schema/add-models.js').addModels = async (...args) =>
  (await import('./schema/add-models.js')).addModels(...args)
