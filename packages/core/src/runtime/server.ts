import { openDatabase, readSchema } from '@app/db'
import { describeApp } from '../app/describe-app.js'
import { loadApp } from '../boot/load-app.js'
import { seed } from '../boot/seed.js'
import { startApp } from '../boot/start-app.js'
import { createLogger } from '../log/logger.js'
import type { Entry, EntryParts } from './contract.js'

export type { AppInfo, BuildManifest, Entry, LoadedApp, Pages, RunningApp } from './contract.js'

/** The one call in `.app/entry.js`. */
export function createEntry(entry: EntryParts): Entry {
  return {
    async load(schemaText) {
      const parts = await loadApp(entry, schemaText)
      return {
        info: describeApp(parts.app, parts.plugins),
        start: (options) => startApp(parts, options),
        seed: (name, database) => seed(parts, name, database),
        prerender: async (path, plugins) =>
          (await import('../pages/prerender.js')).prerender(parts, path, plugins),
      }
    },
    openDatabase: ({ url, schemaText }) =>
      openDatabase({
        PrismaClient: entry.prisma.PrismaClient as never,
        url,
        schema: readSchema(schemaText),
        log: createLogger('development'),
        verboseErrors: true,
      }),
    main: async (options) => (await import('../production/main.js')).main(entry, options),
  }
}
