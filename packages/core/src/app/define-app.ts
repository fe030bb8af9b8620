import { refuse } from '@app/kit'
import type { Schema } from '@app/kit/server'
import { checkApp } from './check-app.js'
import type { App, AppConfig } from './config.js'

const defined = new WeakSet<object>()
let loadingSchema: Schema | undefined

/**
 * Describes the whole app. Mistakes are reported all at once, each with its fix.
 *
 * @example
 * export default defineApp({ title: 'Todo', routes, operations: { ...tasks } })
 */
export function defineApp<Operations extends object = Record<never, never>>(
  config: AppConfig<Operations>,
): App<Operations> {
  refuse('The app', checkApp(config, loadingSchema))
  const app: App<Operations> = {
    ...config,
    operations: config.operations ?? ({} as Operations),
    baseDir: (config.baseDir ?? '').replace(/\/$/, ''),
    server: config.server ?? {},
  }
  defined.add(app)
  return app
}

export function isApp(value: unknown): value is App {
  return defined.has(value as object)
}

/** Lets a `defineApp()` inside `load` report unknown entities together with its other problems. */
export async function withSchema<T>(schema: Schema, load: () => Promise<T>): Promise<T> {
  loadingSchema = schema
  try {
    return await load()
  } finally {
    loadingSchema = undefined
  }
}
