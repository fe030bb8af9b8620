import type { Plugin } from '@app/kit/server'
import { listOperations } from '@app/operations/adapter'
import type { AppInfo } from '../runtime/contract.js'
import type { App } from './config.js'
import { routesOf } from './routes.js'

export function describeApp(app: App, plugins: readonly Plugin[]): AppInfo {
  return {
    title: app.title,
    baseDir: app.baseDir,
    routes: routesOf(app),
    operations: listOperations(app.operations).map((entry) => ({
      name: entry.name,
      kind: entry.kind,
      path: entry.path,
      entities: entry.entities ?? null,
      authRequired: entry.authRequired,
      hasAuthorize: entry.hasAuthorize,
      auth: entry.auth,
    })),
    apis: Object.entries(app.apis ?? {}).map(([name, api]) => ({
      name,
      method: api.method,
      path: api.path,
      entities: api.entities ?? null,
      authRequired: api.authRequired ?? false,
    })),
    plugins: Object.fromEntries(plugins.map((plugin) => [plugin.name, plugin.describe?.() ?? {}])),
    seeds: Object.keys(app.seeds ?? {}),
    user: plugins.find((plugin) => plugin.user)?.user ?? null,
    clientPlugins: plugins.flatMap(({ name, client }) =>
      client ? { name, module: client.module } : [],
    ),
  }
}
