import type { IncomingMessage, ServerResponse } from 'node:http'
import { throwIfAny } from '@app/kit'
import type { Handler, Logger } from '@app/kit/server'
import type { AuthClientConfig } from '../../client-config.js'
import { checkAuth, checkSender } from '../check/check-auth.js'
import { clientConfigOf } from '../client-config.js'
import type { AuthUser } from '../config/hooks.js'
import type { AuthHost, MailSender } from '../context/context.js'
import { guardClient } from '../database/guard-client.js'
import { checkOmit, schemaOfClient } from '../database/prisma-internals.js'
import type { Auth } from '../define-auth.js'
import { findLogin } from '../session/authenticate.js'
import { identityOf, startAuth } from '../start-auth.js'

export interface MountOptions<Db> {
  /** A Prisma client. */
  db: Db
  /** Where people reach the app. Links, callbacks and the cookie's attributes come from it. */
  appUrl: string
  /** From `createEmailSender()`. Email login needs it. */
  emailSender?: MailSender
  /** The app's name in mails. The default is its host name. */
  title?: string
  /** Other sites that may call these routes with cookies. */
  allowedOrigins?: readonly string[]
  /** The default is express's `req.ip`, which follows its `trust proxy` setting. */
  clientAddress?(req: IncomingMessage): string
  log?: Logger
}

export interface MountedAuth<Db> {
  /** The client to use from here on: it hashes passwords and hides private fields. */
  db: Db
  /** Serves `/auth/*`. */
  handler: Handler
  /** Who made a request, or null. `createOperationsHandler` takes it as it is. */
  authenticate(
    req: IncomingMessage,
    res?: ServerResponse,
  ): Promise<{ user: AuthUser; session: string } | null>
  /** JSON for `configureAuth()` in the browser. It holds no secret. */
  clientConfig: AuthClientConfig
  /** Stops the purging of expired rows, and waits briefly for mail that is on its way. */
  stop(): Promise<void>
}

/**
 * Runs auth in a plain express or `node:http` server. It rejects if the schema lacks something.
 *
 * @example
 * const auth = await mountAuth(defineAuth({ ... }), { db: prisma, appUrl: 'https://example.com' })
 * app.use(auth.handler)
 * app.get('/hello', async (req, res) => res.json(await auth.authenticate(req, res)))
 */
export async function mountAuth<Db extends object>(
  { config }: Auth,
  options: MountOptions<Db>,
): Promise<MountedAuth<Db>> {
  const schema = schemaOfClient(options.db)
  const problems = [...checkAuth(config, { schema }), ...checkOmit(options.db, config.userEntity)]
  const log = options.log ?? console
  for (const problem of checkSender(config, options.emailSender)) {
    // A test may give a fake.
    if (options.emailSender && process.env.NODE_ENV !== 'production') log.warn(problem.message)
    else problems.push(problem)
  }
  if (!/^https?:\/\//.test(options.appUrl) || !URL.canParse(options.appUrl)) {
    const message = `mountAuth() got the appUrl "${options.appUrl}", which is not a web address.`
    problems.push({ message, fix: 'Write it in full, such as "https://example.com".' })
  }
  throwIfAny(problems)

  const url = new URL(options.appUrl)
  const db = guardClient(options.db, schema, config)
  const { auth, handle, stop } = await startAuth(config, {
    prisma: db as AuthHost['prisma'],
    schema,
    transaction: (work) => (db as { $transaction: AuthHost['transaction'] }).$transaction(work),
    detached: (work) => work(),
    appUrl: url.origin + url.pathname.replace(/\/$/, ''),
    title: options.title ?? url.hostname,
    env: process.env,
    allowedOrigins: options.allowedOrigins ?? [],
    clientAddress: options.clientAddress ?? expressAddress,
    emailSender: options.emailSender,
    exposeErrors: false,
    log,
  })
  return {
    db: db as Db,
    handler: handle,
    authenticate: (req, res) => findLogin(auth, req, res).then(identityOf),
    clientConfig: clientConfigOf(auth.config),
    stop,
  }
}

function expressAddress(req: IncomingMessage & { ip?: string }): string {
  return req.ip ?? req.socket.remoteAddress ?? ''
}
