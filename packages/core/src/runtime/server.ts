import { openDatabase, readSchema } from '@app/db'
import { describeApp } from '../boot/describe-app.js'
import { loadApp, missingModels } from '../boot/load-app.js'
import { startApp } from '../boot/start-app.js'
import { runPluginCommand, seed } from '../boot/tasks.js'
import { readPort } from '../env/app-url.js'
import { createLogger } from '../log/logger.js'
import type { Entry, EntryParts } from '../boot/contract.js'

export type {
  AppInfo,
  BuildManifest,
  Entry,
  LoadedApp,
  Pages,
  RunningApp,
} from '../boot/contract.js'

/** The one call in `.app/entry.js`. */
export function createEntry(entry: EntryParts): Entry {
  return {
    async load(schemaText) {
      const parts = await loadApp(entry, schemaText)
      return {
        info: describeApp(parts),
        start: (options) => startApp(parts, options),
        seed: (name, database) => seed(parts, name, database, readPort()),
        runCommand: (argv, options) =>
          runPluginCommand(parts, argv, { ...options, mode: 'development', port: readPort() }),
        prerender: async (path, plugins) =>
          (await import('../pages/prerender.js')).prerender(parts, path, plugins),
      }
    },
    missingModels: (schemaText) => missingModels(entry, schemaText),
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
