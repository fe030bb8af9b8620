import type { Handler } from '@app/kit/server'
import type { AuthUser } from './config/hooks.js'
import { passwordMethodsOf } from './config/methods.js'
import type { AuthConfig } from './config/types.js'
import { createBackground } from './context/background.js'
import type { AuthContext, AuthHost } from './context/context.js'
import { evenOutFailures } from './context/failure-cost.js'
import { createSessionCache, type Login } from './context/session-cache.js'
import { publicUser } from './database/public-user.js'
import { tablesOf } from './database/tables.js'
import { emailRoutes } from './email/routes.js'
import type { Routes } from './http/call.js'
import { cookieSettings } from './http/cookies.js'
import { createHandler } from './http/handler.js'
import { loginMethodsOf } from './oauth/links.js'
import type { Provider } from './oauth/provider.js'
import { listProviders } from './oauth/providers/list.js'
import { loadProvider } from './oauth/providers/load.js'
import { withoutUnsetProviders } from './oauth/providers/optional.js'
import { providerRoutes } from './oauth/routes.js'
import { changePassword } from './password/change-password.js'
import { loginWithPassword } from './password/login.js'
import { signupWithUsername } from './password/username-signup.js'
import { createQueue } from './secrets/queue.js'
import { requireLogin } from './session/authenticate.js'
import { keepPurging } from './session/purge.js'
import { sessionRoutes } from './session/routes.js'

// Two hashes run at a time. Admitting four requests keeps both busy while the other two query.
const admittedAtOnce = 4
const maxWaiting = 500

export interface RunningAuth {
  auth: AuthContext
  handle: Handler
  stop(): Promise<void>
}

export async function startAuth(given: AuthConfig, host: AuthHost): Promise<RunningAuth> {
  const config = withoutUnsetProviders(given, host.env)
  const providers = await Promise.all(
    listProviders(config.methods).map((spec) => loadProvider(spec, host)),
  )
  const userModel = host.schema.models.find(({ name }) => name === config.userEntity)
  const feed = config.sessionCache === false ? undefined : host.changes
  const tables = tablesOf(host.prisma, config)
  const auth: AuthContext = {
    ...host,
    config,
    tables,
    userFields: new Map(userModel?.fields.map((field) => [field.name, field])),
    transaction: (work) => host.transaction((client) => work(tablesOf(client, config))),
    cookies: cookieSettings(host.appUrl),
    sessionCache: createSessionCache(feed, config.userEntity),
    admit: createQueue(admittedAtOnce, maxWaiting),
    evenOutFailure: evenOutFailures(tables.users),
    background: createBackground(host.log, host.detached),
  }
  const handle = createHandler(auth, routesOf(auth, providers))
  keepPurging(auth)

  return {
    auth,
    handle,
    async stop() {
      auth.sessionCache.stop()
      await auth.background.stop()
    },
  }
}

export function identityOf(login: Login | null): { user: AuthUser; session: string } | null {
  return login && { user: publicUser(login.user), session: login.session.id }
}

function routesOf(auth: AuthContext, providers: readonly Provider[]): Routes {
  const { usernameAndPassword, email } = auth.config.methods
  const routes: Routes = {
    ...sessionRoutes(auth),
    ...(email && emailRoutes(auth, email)),
    'GET /auth/methods': async (call) =>
      loginMethodsOf(auth, auth.tables, (await requireLogin(auth, call)).user),
  }
  if (usernameAndPassword) {
    routes['POST /auth/username/signup'] = (call) => signupWithUsername(auth, call)
    routes['POST /auth/username/login'] = (call) => loginWithPassword(auth, call, 'username')
  }
  if (passwordMethodsOf(auth.config).length > 0) {
    routes['POST /auth/change-password'] = (call) => changePassword(auth, call)
  }
  return Object.assign(routes, ...providers.map((provider) => providerRoutes(auth, provider)))
}
