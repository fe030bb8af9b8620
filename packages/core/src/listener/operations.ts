import type { IncomingMessage } from 'node:http'
import type { FinishedQuery, Handler, Plugin, PluginHost, RunningPlugin } from '@app/kit/server'
import { createOperationsHandler } from '@app/operations/server'
import type { App } from '../app/config.js'
import { hasAuth } from '../app/plugins.js'
import { requestIdOf } from '../log/request-log.js'

export const defaultBodyLimit = 1024 * 1024

interface Parts {
  app: App
  plugins: readonly Plugin[]
  host: PluginHost
  running: readonly RunningPlugin[]
  Decimal: unknown
}

/** The operations handler, joined to the app's database and plugins. */
export function createAppOperationsHandler(
  { app, plugins, host, running, Decimal }: Parts,
  headers?: (req: IncomingMessage) => string[],
): Handler {
  const observers = running.filter((plugin) => plugin.afterQuery)
  const afterQuery = (query: FinishedQuery): void => {
    for (const plugin of observers) plugin.afterQuery!(query)
  }
  return createOperationsHandler({
    operations: app.operations,
    database: host.database,
    authenticate: hasAuth(app, plugins) ? host.authenticate : undefined,
    afterQuery: observers.length > 0 ? afterQuery : undefined,
    allowedOrigins: host.allowedOrigins,
    appUrl: host.appUrl,
    bodyLimit: app.server.bodyLimit ?? defaultBodyLimit,
    depthLimit: app.server.depthLimit,
    Decimal: Decimal as never,
    exposeErrors: host.mode === 'development',
    log: host.log,
    requestId: requestIdOf,
    headers,
  })
}
