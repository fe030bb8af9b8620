import type { IncomingMessage, ServerResponse } from 'node:http'
import { HttpError } from '@app/operations/server'
import type { AuthContext } from '../context/context.js'
import type { Login } from '../context/session-cache.js'
import type { Call } from '../http/call.js'
import { readCookie, writeCookie } from '../http/cookies.js'
import { digest, isSecret } from '../secrets/random.js'
import { passwordStamp } from '../secrets/stored-password.js'
import { renewalInterval, renewedAt, sessionLifetime } from './lifetime.js'

/** The session's secret, if the request carries something of the right form. */
export function readCredential(
  auth: AuthContext,
  req: IncomingMessage,
): { secret: string; isCookie: boolean } | undefined {
  // Other schemes are not ours: a proxy may add Basic credentials to a browser's request.
  const bearer = /^Bearer +(.*)/i.exec(req.headers.authorization ?? '')?.[1]
  const secret = bearer ?? readCookie(auth, req, 'session')
  return isSecret(secret) ? { secret, isCookie: bearer === undefined } : undefined
}

/** Who made the request. The result may be the cache's own: give users a `publicUser` of it. */
export async function findLogin(
  auth: AuthContext,
  req: IncomingMessage,
  res?: ServerResponse,
): Promise<Login | null> {
  const credential = readCredential(auth, req)
  if (!credential) return null
  const id = digest(credential.secret)
  const login = await auth.sessionCache.get(id, () => auth.detached(() => load(auth, id)))
  const now = Date.now()
  if (!login || login.session.expiresAt.getTime() <= now) return null

  // A row renewed without its cookie would leave the next request nothing to renew.
  const canRenew = !credential.isCookie || res?.headersSent === false
  if (canRenew && now - renewedAt(login.session) > renewalInterval) {
    const data = { expiresAt: new Date(now + sessionLifetime) }
    await auth
      .detached(async () => auth.tables.sessions.updateMany({ where: { id }, data }))
      .catch((error: unknown) => auth.log.warn('Could not renew a session', { error }))
    if (credential.isCookie && res && !res.headersSent) {
      const cookie = { name: 'session', value: credential.secret, lifetime: sessionLifetime }
      writeCookie(auth, res, cookie)
    }
  }
  return login
}

export async function requireLogin(auth: AuthContext, { req, res }: Call): Promise<Login> {
  const login = await findLogin(auth, req, res)
  if (!login) throw new HttpError(401)
  return login
}

async function load({ tables }: AuthContext, id: string): Promise<Login | null> {
  const session = await tables.sessions.findUnique({ where: { id } })
  if (!session) return null
  if (session.expiresAt.getTime() <= Date.now()) {
    await tables.sessions.deleteMany({ where: { id } })
    return null
  }
  const user = await tables.users.findUnique({ where: { id: session.userId } })
  if (!user) return null
  const stamp = passwordStamp(user.password)
  if (stamp === session.stamp) return { session, user }
  // This very session may have changed the password between the two reads, and then goes on.
  const spared = await tables.sessions.findFirst({ where: { id, stamp } })
  return spared && { session: spared, user }
}
