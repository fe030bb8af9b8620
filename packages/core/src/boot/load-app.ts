import { AppError, refuse } from '@app/kit'
import { readSchema } from '@app/db'
import { checkApp } from '../app/check-app.js'
import { isApp, withSchema } from '../app/define-app.js'
import { pluginsOf } from '../app/plugins.js'
import type { EntryParts } from '../runtime/contract.js'
import type { AppParts } from './start-app.js'

export async function loadApp(entry: EntryParts, schemaText: string): Promise<AppParts> {
  const schema = readSchema(schemaText)
  const { default: app } = await withSchema(schema, entry.importApp)
  if (!isApp(app)) {
    throw new AppError(
      'The default export of app.ts is not an app. Write:\n  export default defineApp({ title, routes, operations })',
    )
  }
  // A module that had loaded before was checked against no schema, or against an older one.
  refuse('The app', checkApp(app, schema))
  return { app, plugins: pluginsOf(app), schema, Decimal: entry.prisma.Prisma.Decimal }
}
