import type { HostDatabase, Pluggable, Plugin, PluginHost, RunningPlugin } from '@app/kit/server'
import { checkAuth, checkEnvironment } from './check/check-auth.js'
import { clientConfigOf } from './client-config.js'
import { hiddenFieldsOf, needsTokens, passwordMethodsOf, socialIdsOf } from './config/methods.js'
import type { AuthConfig } from './config/types.js'
import type { AuthHost } from './context/context.js'
import { guardClient } from './database/guard-client.js'
import { startSender } from './mail/start-sender.js'
import { listProviders, unusedModules } from './oauth/providers/list.js'
import { withoutUnsetProviders } from './oauth/providers/optional.js'
import { findLogin } from './session/authenticate.js'
import { identityOf, startAuth } from './start-auth.js'

export interface Auth extends Pluggable {
  readonly config: AuthConfig
}

/**
 * Describes an app's users and how they log in. Give the result to `defineApp()`, or to
 * `mountAuth()` in a plain express app.
 *
 * @example
 * defineAuth({ userEntity: 'User', methods: { usernameAndPassword: {} } })
 */
export function defineAuth(given: AuthConfig): Auth {
  // A JavaScript app may leave `methods` out. That is for `check` to report, not for us to trip on.
  const config: AuthConfig = { ...given, methods: { ...given.methods } }
  // A test may run one definition on several databases. A call belongs to one of them at most.
  const databases = new Set<HostDatabase>()
  const callerDatabase = () => [...databases].find((database) => database.callerSession())
  const plugin: Plugin = {
    name: 'auth',
    user: { entity: config.userEntity, privateFields: hiddenFieldsOf(config) },
    check: (app) => checkAuth(config, app),
    checkEnvironment: (app) => checkEnvironment(config, app),
    extendDb: (client, schema) => guardClient(client, schema, config, callerDatabase),
    client: {
      module: '@app/auth/runtime',
      config: ({ env }) => clientConfigOf(withoutUnsetProviders(config, env)),
    },
    describe: () => ({
      userEntity: config.userEntity,
      methods: [...passwordMethodsOf(config).map(({ field }) => field), ...socialIdsOf(config)],
      unusedModules: unusedModules(listProviders(config.methods)),
    }),
    start: (host) => start(config, host, databases),
  }
  return { config, '~plugin': plugin }
}

async function start(
  config: AuthConfig,
  host: PluginHost,
  databases: Set<HostDatabase>,
): Promise<RunningPlugin> {
  const { database } = host
  if (host.mode === 'production' && !host.env.APP_URL && needsTokens(config)) {
    const message = 'APP_URL is not set, so mailed links and login callbacks lead to this machine'
    host.log.warn(message, { url: host.appUrl })
  }
  const mail = config.methods.email ? await startSender(host) : undefined
  const { auth, handle, stop } = await startAuth(config, {
    ...host,
    prisma: database.client as AuthHost['prisma'],
    changes: database.changes,
    transaction: (work) => database.transaction(() => work(database.client)),
    detached: (work) => database.detached(work),
    emailSender: mail?.sender,
    exposeErrors: host.mode === 'development',
  }).catch(async (error: unknown) => {
    await mail?.own?.stop?.()
    throw error
  })

  databases.add(database)
  const inbox = mail?.own?.handle
  return {
    handle: inbox ? (req, res, next) => inbox(req, res, () => handle(req, res, next)) : handle,
    authenticate: (req, res) => findLogin(auth, req, res).then(identityOf),
    async stop() {
      databases.delete(database)
      await stop()
      await mail?.own?.stop?.()
    },
  }
}
