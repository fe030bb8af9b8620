// Wasp's functions for a login method of the app's own. What Wasp called an auth id is now the
// user's id, as text.
import { getAccounts } from '@app/auth/server'
import { getAppUrl, prisma } from '@app/core/server'
import { HttpError } from '@app/operations/server'
import type { ServerResponse } from 'node:http'

const userIdOf = (authId: string | number) => String(authId)
const afterLogin = '/'
const afterFailure = '/login'

/** Opens a session as any login does, hooks included. With `res`, that browser gets its cookie. */
export async function createSession(authId: string, res?: ServerResponse): Promise<{ id: string }> {
  const result = await getAccounts().logIn(userIdOf(authId), { method: 'own', res })
  if ('sessionId' in result) return { id: result.sessionId }
  throw new HttpError(403, 'This account has a second factor, which this login does not ask for.')
}

export async function findAuthWithUserBy(by: { id?: string; userId?: string | number }) {
  const id = by.userId ?? by.id
  const user =
    id === undefined ? null : await prisma.user.findUnique({ where: { id: userIdOf(id) } })
  return user && { id: String(user.id), userId: user.id, user }
}

/** Wasp sent the browser a code to trade for a session. Here the answer carries the session itself. */
export const tokenStore = {
  async createToken(authId: string, res: ServerResponse): Promise<string> {
    if (!res) throw new Error("createToken() needs the API's `res` as its second argument.")
    await createSession(authId, res)
    return ''
  },
}

const urlOf = (path: string) => new URL(getAppUrl().replace(/\/$/, '') + path)

export function getRedirectUriForOneTimeCode(_code: string): URL {
  return urlOf(afterLogin)
}

export function handleOAuthErrorAndGetRedirectUri(error: unknown): URL {
  const url = urlOf(afterFailure)
  url.searchParams.set('error', error instanceof HttpError ? error.message : 'The login failed.')
  return url
}
