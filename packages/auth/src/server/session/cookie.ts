import type { IncomingMessage, ServerResponse } from 'node:http'
import type { AuthContext } from '../context/context.js'
import type { Call } from '../http/call.js'
import { readCookie, readSessionCookies, writeCookie } from '../http/cookies.js'
import { digest } from '../secrets/random.js'
import { sessionLifetime } from './lifetime.js'

export function writeSessionCookie(auth: AuthContext, res: ServerResponse, secret: string): void {
  writeCookie(auth, res, {
    name: auth.cookies.sessionName,
    value: secret,
    lifetime: sessionLifetime,
  })
}

export function clearSessionCookie(auth: AuthContext, { req, res }: Call): void {
  const own = auth.cookies.sessionName
  // The name without a port is the one that earlier versions of this app wrote.
  const names = readCookie(auth, req, own) === undefined ? new Set([own, 'session']) : [own]
  for (const name of names) writeCookie(auth, res, { name, value: '', lifetime: 0 })
}

/**
 * Removes the cookies that hold a session of this app under another port's name, which would
 * otherwise outlive a logout or a login as someone else. Those of other apps stay.
 */
export async function dropOtherCookies(
  auth: AuthContext,
  req: IncomingMessage,
  res: ServerResponse,
): Promise<void> {
  for (const { name, secret } of readSessionCookies(auth, req)) {
    if (name === auth.cookies.sessionName) continue
    const isOurs = await auth.tables.sessions.findUnique({ where: { id: digest(secret) } })
    if (isOurs) writeCookie(auth, res, { name, value: '', lifetime: 0 })
  }
}
