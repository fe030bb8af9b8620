import { refuse } from '@app/kit'
import type { Pluggable, Schema } from '@app/kit/server'
import type { Joined } from '../plugin/define-plugin.js'
import { checkApp } from './check-app.js'
import type { App, AppConfig } from './config.js'
import { membersOf } from './plugins.js'

/** In a union, `unknown` would swallow the other members. */
type Known<T> = unknown extends T ? never : T

const defined = new WeakSet<object>()
let loadingSchema: Schema | undefined

/**
 * Describes the whole app. Mistakes are reported all at once, each with its fix.
 *
 * @example
 * export default defineApp({ title: 'Todo', routes, operations: { ...tasks } })
 */
export function defineApp<
  Operations extends object = Record<never, never>,
  const Plugins extends readonly Pluggable[] = readonly Pluggable[],
  Auth = unknown,
  Sender = unknown,
  Jobs = unknown,
>(
  config: AppConfig<Operations> & {
    plugins?: Plugins
    auth?: Auth
    emailSender?: Sender
    jobs?: Jobs
  },
): App<
  Operations & Joined<Plugins[number], '~operations'>,
  Joined<Plugins[number], '~context'>,
  Joined<Plugins[number] | Known<Auth> | Known<Sender> | Jobs[keyof Jobs], '~testing'>
>
export function defineApp(config: AppConfig): App {
  refuse('The app', checkApp(config, loadingSchema))
  const members = membersOf(config)
  const app: App = {
    ...config,
    ...members,
    operations: members.operations ?? {},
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
