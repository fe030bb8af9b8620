import { refuse, type Problem } from '@app/kit'
import type { AppFacts, Plugin, PluginHost, RunningPlugin } from '@app/kit/server'
import type { Schema } from '@app/db'
import type { App } from '../app/config.js'
import { extendDatabase } from '../app/plugins.js'
import { routesOf } from '../app/routes.js'
import type { ClientConfig } from '../client/config.js'
import { resolveAppUrl } from '../env/app-url.js'
import { checkEnv } from '../env/check-env.js'
import { createClientAddress } from '../http/client-address.js'
import { createListener } from '../http/create-listener.js'
import { createLogger } from '../log/logger.js'
import type { RunningApp, StartOptions } from '../runtime/contract.js'
import { setPrisma } from './current-prisma.js'
import { forgetSchedules } from './forget-schedules.js'
import { watchListeners } from './watch-listeners.js'

/** A checked app, with what the generated Prisma client and its plugins add. */
export interface AppParts {
  app: App
  plugins: readonly Plugin[]
  schema: Schema
  Decimal: unknown
}

/** What plugins are told of the app, and what is wrong with `APP_URL`. */
export function readFacts(
  { app, schema }: AppParts,
  { mode, port }: Pick<StartOptions, 'mode' | 'port'>,
): { facts: AppFacts; problems: Problem[] } {
  const { env } = process
  const { appUrl, problems } = resolveAppUrl(env, app.baseDir, port)
  const { title, baseDir, emailSender } = app
  const routePaths = routesOf(app).map(({ path }) => path)
  return { facts: { mode, title, baseDir, appUrl, env, schema, routePaths, emailSender }, problems }
}

/** Throws one error that lists all that the environment lacks. */
export async function checkStart(
  parts: AppParts,
  options: Pick<StartOptions, 'mode' | 'port'>,
): Promise<AppFacts> {
  const { facts, problems } = readFacts(parts, options)
  refuse('The environment', [
    ...problems,
    ...(await checkEnv(parts.app.env, facts.env)),
    ...parts.plugins.flatMap((plugin) => plugin.checkEnvironment?.(facts) ?? []),
  ])
  return facts
}

export async function startApp(parts: AppParts, options: StartOptions): Promise<RunningApp> {
  const { app, plugins, Decimal } = parts
  const facts = await checkStart(parts, options)
  const database = extendDatabase(options.database, plugins)
  const running: RunningPlugin[] = []
  let auth: RunningPlugin | undefined
  const host: PluginHost = {
    ...facts,
    role: options.role ?? 'all',
    log: createLogger(options.mode),
    database,
    operations: app.operations as PluginHost['operations'],
    Decimal,
    userEntity: plugins.find((plugin) => plugin.user)?.user?.entity,
    allowedOrigins: app.server.allowedOrigins ?? [],
    authenticate: (req, res) => auth?.authenticate?.(req, res) ?? Promise.resolve(null),
    clientAddress: createClientAddress(app.server.trustProxy),
  }

  const listeners = watchListeners(options.server)
  const callEach = async (step: 'drain' | 'stop'): Promise<void> => {
    for (const plugin of running.toReversed()) {
      try {
        await plugin[step]?.()
      } catch (error) {
        host.log.error(`A plugin failed to ${step}`, { error })
      }
    }
  }
  let drained: Promise<void> | undefined
  const drain = (): Promise<void> => (drained ??= callEach('drain'))
  const stop = async (): Promise<void> => {
    listeners.removeAdded()
    await drain()
    await callEach('stop')
  }

  try {
    setPrisma(database.client)
    for (const plugin of plugins) {
      running.push(await plugin.start(host))
      auth = running.find(({ authenticate }) => authenticate)
    }
    if (Object.keys(app.jobs ?? {}).length === 0) await forgetSchedules(host)
    const handle = await listeners.during(() =>
      createListener({
        app,
        host,
        running,
        Decimal,
        server: options.server,
        pages: options.pages,
        ping: () => database.ping(),
        clientConfig: clientConfigOf(plugins, facts),
      }),
    )
    const upgrade: RunningApp['upgrade'] = (req, socket, head) =>
      running.some((plugin) => plugin.upgrade?.(req, socket, head))
    return { url: facts.appUrl, prisma: database.client, handle, upgrade, drain, stop }
  } catch (error) {
    await stop()
    throw error
  }
}

function clientConfigOf(plugins: readonly Plugin[], facts: AppFacts): ClientConfig {
  const configs = plugins.flatMap(({ name, client }) =>
    client ? [[name, client.config(facts)] as const] : [],
  )
  return { title: facts.title, baseDir: facts.baseDir, plugins: Object.fromEntries(configs) }
}
