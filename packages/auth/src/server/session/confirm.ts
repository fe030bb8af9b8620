// A session may have been stolen or left open. A step that adds or removes a way in asks for more.
import type { IncomingMessage } from 'node:http'
import { HttpError } from '@app/operations/server'
import type { AuthContext } from '../context/context.js'
import type { Login } from '../context/session-cache.js'
import type { Tables, UserRow } from '../database/tables.js'
import { AuthError, confirmationNeeded } from '../errors.js'
import { textField, type Call } from '../http/call.js'
import { limitGuesses } from '../limits/guesses.js'
import { verifyPassword } from '../secrets/hash.js'
import { hasKnownPassword } from '../secrets/stored-password.js'
import { lockUser } from '../user/find-user.js'
import { requireLogin } from './authenticate.js'

/** The caller, who has either given their `password` or logged in recently. */
export async function requireRecentLogin(auth: AuthContext, call: Call): Promise<Login> {
  const login = await requireLogin(auth, call)
  await confirm(auth, call, login, call.body.password !== undefined)
  return login
}

/** The caller, who has given their `password`. One who has none must have logged in recently. */
export async function requirePassword(auth: AuthContext, call: Call): Promise<Login> {
  const login = await requireLogin(auth, call)
  await confirm(auth, call, login, true)
  return login
}

/** For the steps that ask for more than a session only under `requireRecentLogin`. */
export function requireLoginAsConfigured(auth: AuthContext, call: Call): Promise<Login> {
  return (auth.config.requireRecentLogin ? requireRecentLogin : requireLogin)(auth, call)
}

async function confirm(
  auth: AuthContext,
  call: Call,
  { user, session }: Login,
  byPassword: boolean,
): Promise<void> {
  const hasPassword = hasKnownPassword(user.password)
  if (hasPassword && byPassword) {
    if (call.body.password === undefined) throw confirmationNeeded(true)
    if (await isOwnPassword(auth, call.req, user, textField(call.body, 'password'))) return
    throw new AuthError('The password is wrong', 'password')
  }
  const { recentLoginSeconds = 600 } = auth.config
  const age = Date.now() - session.createdAt.getTime()
  if (age > recentLoginSeconds * 1000) throw confirmationNeeded(hasPassword)
}

export async function isOwnPassword(
  auth: AuthContext,
  req: IncomingMessage,
  user: UserRow,
  password: string,
): Promise<boolean> {
  const guess = async () => (await verifyPassword(user.password, password)) || undefined
  return (await limitGuesses(auth, req, { by: 'id', name: user.id }, guess)) ?? false
}

/**
 * Runs `work` in a transaction that holds the caller's user. A reset or a suspension then comes
 * wholly before it, and has ended the session, or after it, and sees what it did.
 */
export function whileLoggedIn<T>(
  auth: AuthContext,
  { session }: Login,
  work: (tables: Tables, user: UserRow) => Promise<T>,
): Promise<T> {
  return auth.transaction(async (tables) => {
    const user = await lockUser(tables, session.userId)
    const isLive = await tables.sessions.findUnique({ where: { id: session.id } })
    if (!user || !isLive) throw new HttpError(401)
    return work(tables, user)
  })
}

/** Call it after removing a way in, inside `whileLoggedIn`, which the refusal rolls back. */
export async function keepAWayIn(auth: AuthContext, tables: Tables, user: UserRow): Promise<void> {
  if (await auth.hasWayIn(tables, user)) return
  throw new AuthError('This is your only way to log in. Add another one first.')
}
