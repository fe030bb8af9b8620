import { AppError, isAppError, refuse } from '@app/kit'
import { locateInSchema } from '@app/kit/server'
import { readSchema } from '@app/db'
import { checkApp } from '../app/check-app.js'
import type { App } from '../app/config.js'
import { isApp, withSchema } from '../app/define-app.js'
import type { AppParts } from '../app/facts.js'
import { pluginsOf } from '../app/plugins.js'
import { missingBlocks, type MissingBlock } from '../plugin/models.js'
import type { EntryParts } from './contract.js'

export async function loadApp(entry: EntryParts, schemaText: string): Promise<AppParts> {
  const schema = readSchema(schemaText)
  try {
    const app = appIn(await withSchema(schema, entry.importApp))
    // A module that had loaded before was checked against no schema, or against an older one.
    refuse('The app', checkApp(app, schema))
    return { app, plugins: pluginsOf(app), schema, Decimal: entry.prisma.Prisma.Decimal }
  } catch (error) {
    // Plugins know the schema as one text, though it may be a folder.
    if (isAppError(error)) error.message = locateInSchema(error.message, schemaText)
    throw error
  }
}

/** Loads the app without checking it against the schema, which is known to fall short. */
export async function missingModels(entry: EntryParts, text: string): Promise<MissingBlock[]> {
  return missingBlocks(pluginsOf(appIn(await entry.importApp())), readSchema(text))
}

function appIn({ default: app }: { default?: unknown }): App {
  if (isApp(app)) return app
  throw new AppError(
    'The default export of app.ts is not an app. Write:\n  export default defineApp({ title, routes, operations })',
  )
}
