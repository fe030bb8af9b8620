import { AppError, refuse } from '@app/kit'
import {
  createRunner,
  type AppFacts,
  type Logger,
  type Mailer,
  type OwnRunner,
  type Plugin,
  type PluginHost,
  type RunningPlugin,
  type RunnerOptions,
} from '@app/kit/server'
import { createContext } from '@app/operations/adapter'
import { setCurrentApp } from '../app/current-app.js'
import { checkStart, extendDatabase, type AppParts } from '../app/facts.js'
import { findClashes } from '../app/plugins.js'
import { createKeyring } from '../env/secret.js'
import { createClientAddress } from '../listener/client-address.js'
import { createLogger } from '../log/logger.js'
import { requestIdOf } from '../log/request-log.js'
import type { StartOptions } from './contract.js'
import { createShutdown, unlessAborted, type Shutdown } from './shutdown.js'

export type PluginStartOptions = Omit<StartOptions, 'server' | 'pages'>

export interface StartedPlugins extends Shutdown {
  host: PluginHost
  runner: OwnRunner
  /** Unlike `host.log`, it passes nothing on to `server.onError`. */
  log: Logger
  running: ReadonlyMap<Plugin, RunningPlugin>
  ping(): Promise<boolean>
}

/** Checks the environment and starts each plugin. If one fails, those before it are stopped. */
export async function startPlugins(
  parts: AppParts,
  options: PluginStartOptions,
): Promise<StartedPlugins> {
  const { app, plugins, Decimal } = parts
  const facts = await checkStart(parts, options)
  const database = extendDatabase(options.database, plugins)
  const log = createLogger(facts.mode, app.server.logger)
  const running = new Map<Plugin, RunningPlugin>()
  const tracers = plugins.filter((plugin) => plugin.traceContext)
  const runner = createRunner({
    log,
    interceptors: plugins.flatMap((plugin) => plugin.intercept?.bind(plugin) ?? []),
    onError: app.server.onError as RunnerOptions['onError'],
    requestIdOf,
    detached: (task) => database.detached(task),
    traceContext() {
      const found = tracers.map((plugin) => plugin.traceContext!()).filter(Boolean)
      return found.length > 0 ? Object.assign({}, ...found) : undefined
    },
  })
  const { run, intercept, background, report, traceContext } = runner
  const keysOf = createKeyring(facts, options.root ?? process.cwd())
  const user = plugins.find((plugin) => plugin.user)?.user
  let auth: RunningPlugin | undefined

  const shared: Omit<PluginHost, 'log' | 'keys'> = {
    ...facts,
    run,
    intercept,
    background,
    report,
    traceContext,
    role: options.role ?? 'all',
    database,
    operations: app.operations as PluginHost['operations'],
    Decimal,
    userEntity: user?.entity,
    sessionModels: user?.sessionModels,
    allowedOrigins: app.server.allowedOrigins ?? [],
    extendContext: joinContexts(plugins),
    authenticate: (req, res, how) => auth?.authenticate?.(req, res, how) ?? Promise.resolve(null),
    clientAddress: createClientAddress(app.server.trustProxy),
    sendMail: async (mail) => mailerOf(facts, running).send(mail),
    find: <Shared>(name: string) =>
      [...running].find(([plugin]) => plugin.name === name)?.[1].shares as Shared | undefined,
    measure: async () =>
      (await Promise.all([...running.values()].map(async (one) => one.measure?.() ?? []))).flat(),
  }
  const hostOf = (name: string): PluginHost => ({
    ...shared,
    keys: (purpose) => keysOf(purpose, name),
    log: {
      ...log,
      error(message, fields) {
        log.error(message, fields)
        if (fields?.error !== undefined) runner.notifyIfNew(fields.error, { kind: 'plugin', name })
      },
    },
  })

  const shutdown = createShutdown({ running, runner, log, mode: facts.mode })
  try {
    setCurrentApp({ prisma: database.client, url: facts.appUrl })
    for (const plugin of plugins) {
      running.set(plugin, await unlessAborted(plugin.start(hostOf(plugin.name)), options.signal))
      auth ??= running.get(plugin)!.authenticate && running.get(plugin)
    }
    checkContexts(plugins, createContext({ database }))
    for (const one of running.values()) await unlessAborted(one.ready?.(), options.signal)
  } catch (error) {
    await shutdown.stop()
    throw error
  }
  return { ...shutdown, host: hostOf('core'), runner, log, running, ping: () => database.ping() }
}

function mailerOf({ emailSender }: AppFacts, running: ReadonlyMap<Plugin, RunningPlugin>): Mailer {
  const mailer = emailSender ?? [...running.values()].find((one) => one.mailer)?.mailer
  if (mailer) return mailer as Mailer
  throw new AppError(
    'A plugin sent mail, but the app has no sender. Pass `emailSender: createEmailSender()` from @app/email to defineApp().',
  )
}

type Base = Parameters<NonNullable<Plugin['context']>>[0]

function joinContexts(plugins: readonly Plugin[]): PluginHost['extendContext'] {
  const extending = plugins.filter((plugin) => plugin.context)
  if (extending.length === 0) return undefined
  return (base) => {
    const fields = {}
    for (const plugin of extending) Object.assign(fields, plugin.context!(base as Base))
    return fields
  }
}

/** The names of the fields are known only from a call, so each `context` gets an anonymous one. */
function checkContexts(plugins: readonly Plugin[], base: object): void {
  // Plugins may well give equal values, such as null for an anonymous caller. That is still a clash.
  const ownedBy = (label: string, names: readonly string[]) =>
    [label, Object.fromEntries(names.map((name) => [name, label]))] as const
  const owners = plugins.flatMap((plugin) => {
    if (!plugin.context) return []
    const fields: unknown = plugin.context(base as Base)
    if (typeof fields !== 'object' || fields === null || fields instanceof Promise) {
      throw new AppError(
        `The \`context\` of the plugin \`${plugin.name}\` must return an object, and cannot be async. For a value that takes time, give a function: \`() => ({ loadPlan: async () => … })\`.`,
      )
    }
    return [ownedBy(`the plugin \`${plugin.name}\``, Object.keys(fields))]
  })
  const builtIn = ['entities', 'user', 'transaction', 'signal', 'request', 'job']
  refuse('The app', findClashes('in the context', [ownedBy('the framework', builtIn), ...owners]))
}
