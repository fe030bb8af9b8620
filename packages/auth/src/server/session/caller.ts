import { AsyncLocalStorage } from 'node:async_hooks'
import type { ServerResponse } from 'node:http'
import type { AuthContext } from '../context.js'
import { passwordStamp } from '../password/hash.js'
import type { Login } from './cache.js'

interface Caller {
  auth: AuthContext
  res: ServerResponse
  login: Promise<Login | null>
}

const callers = new AsyncLocalStorage<Caller>()

/** Makes the caller known to whatever runs next in this request. It must run before any `await`. */
export function rememberCaller(caller: Caller): void {
  callers.enterWith(caller)
}

/**
 * A new password ends every session, as their stamps no longer match. When a handler has just
 * changed its own caller's password, this gives the session that it came through the new stamp.
 */
export async function spareCallerSession(newHashes: readonly string[]): Promise<void> {
  const caller = callers.getStore()
  // A kept-alive connection or a timer can carry the store past the end of its request.
  if (!caller || caller.res.writableEnded) return
  const login = await caller.login
  if (!login) return
  const { users, sessions } = caller.auth.tables
  const user = await users.findUnique({ where: { id: login.user.id }, select: { password: true } })
  if (!user?.password || !newHashes.includes(user.password)) return
  const data = { stamp: passwordStamp(user.password) }
  await sessions.updateMany({ where: { id: login.session.id }, data })
}
