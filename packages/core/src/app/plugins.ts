import type { Pluggable, Plugin } from '@app/kit/server'
import type { Database } from '@app/db'
import type { AppConfig } from './config.js'
import { hasMarker } from './value-kinds.js'

/** The app's plugins, in the order in which they start. They stop in the reverse order. */
export function pluginsOf(app: AppConfig): Plugin[] {
  const jobs = Object.fromEntries(
    Object.entries(app.jobs ?? {}).filter(([, job]) => hasMarker(job, '~plugin')),
  )
  return [
    (app.emailSender as Pluggable | undefined)?.['~plugin'],
    app.auth?.['~plugin'],
    app.realtime?.['~plugin'],
    // Last, because a waiting job may run at once and use any of the others.
    Object.values(jobs)[0]?.['~plugin'](jobs),
  ].filter((plugin) => plugin !== undefined)
}

/** The database as the app's code sees it: with password hashing, for one. */
export function extendDatabase(database: Database, plugins: readonly Plugin[]): Database {
  return database.extend(plugins.flatMap((plugin) => plugin.extendDb?.bind(plugin) ?? []))
}
