import { listOperations } from '@app/operations/adapter'
import type { AppInfo } from './contract.js'
import type { AppParts } from '../app/facts.js'
import { pagesOf, routesOf } from '../app/routes.js'
import { commandsOf } from './tasks.js'

export function describeApp(parts: AppParts): AppInfo {
  const { app, plugins } = parts
  return {
    title: app.title,
    baseDir: app.baseDir,
    routes: routesOf(app),
    pages: pagesOf(app),
    operations: listOperations(app.operations).map((entry) => ({
      name: entry.name,
      kind: entry.kind,
      path: entry.path,
      entities: entry.entities ?? null,
      authRequired: entry.authRequired,
      hasAuthorize: entry.hasAuthorize,
      auth: entry.auth,
      use: entry.use,
      http: entry.http ? { method: entry.http.method, path: entry.http.path } : null,
    })),
    apis: Object.entries(app.apis ?? {}).map(([name, api]) => ({
      name,
      method: api.method,
      path: api.path,
      entities: api.entities ?? null,
      authRequired: api.authRequired ?? false,
    })),
    plugins: Object.fromEntries(plugins.map((plugin) => [plugin.name, plugin.describe?.() ?? {}])),
    build: {
      unusedModules: plugins.flatMap(({ build }) => build?.unusedModules ?? []),
      external: plugins.flatMap(({ build }) => build?.external ?? []),
    },
    commands: [...commandsOf(parts)].map(([name, { summary }]) => ({ name, summary })),
    seeds: Object.keys(app.seeds ?? {}),
    user: plugins.find((plugin) => plugin.user)?.user ?? null,
    clientPlugins: plugins.flatMap(({ name, client }) =>
      client ? { name, module: client.module } : [],
    ),
  }
}
