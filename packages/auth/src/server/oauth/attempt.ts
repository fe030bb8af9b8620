// An attempt has a cookie of its own, named after its state, so logins in two tabs do not collide.
// The database holds the digests of the provider and state, and of the cookie. That binds the three
// together, keeps the cookie from being edited, and lets it be used once.
import type { AuthContext } from '../context/context.js'
import { SocialError } from '../errors.js'
import type { Fields } from '../fields.js'
import type { Call } from '../http/call.js'
import { listCookies, readCookie, writeCookie } from '../http/cookies.js'
import { createSecret, digest } from '../secrets/random.js'

export interface Attempt {
  /** What the strategy wants back at the callback, such as the PKCE verifier. */
  session: Fields
  returnTo?: string
  /** When linking: the id of the session that asked. */
  linkFor?: string
}

const lifetime = 10 * 60 * 1000
const maxOpen = 5
const cookiePrefix = 'oauth_'

export function attemptId(provider: string, state: string): string {
  return digest(`${provider}:${state}`)
}

/** OAuth 1 has no state; its request token does the same job. */
export function stateIn(query: URLSearchParams): string | null {
  return query.get('state') ?? query.get('oauth_token')
}

export async function saveAttempt(
  auth: AuthContext,
  { req, res }: Call,
  id: string,
  attempt: Attempt,
): Promise<void> {
  // The secret makes the cookie impossible to guess even when the strategy stored nothing.
  const value = Buffer.from(JSON.stringify({ ...attempt, secret: createSecret() })).toString(
    'base64url',
  )
  const expiresAt = new Date(Date.now() + lifetime)
  await auth.tables.tokens.create({
    data: { id, purpose: 'oauth', stamp: digest(value), expiresAt },
  })
  // Abandoned attempts would pile up until the browser's requests were too large to accept.
  for (const name of listCookies(auth, req, cookiePrefix).slice(0, 1 - maxOpen)) {
    writeCookie(auth, res, { name, value: '', lifetime: 0 })
  }
  writeCookie(auth, res, { name: cookieName(id), value, lifetime })
}

export async function takeAttempt(
  auth: AuthContext,
  { req, res }: Call,
  id: string,
): Promise<Attempt> {
  const value = readCookie(auth, req, cookieName(id))
  if (value === undefined) {
    const reason = `This browser began no such attempt, or began it on another host than ${auth.appUrl}`
    throw new SocialError('invalid_state', reason)
  }
  writeCookie(auth, res, { name: cookieName(id), value: '', lifetime: 0 })
  const { count } = await auth.tables.tokens.deleteMany({
    where: { id, purpose: 'oauth', stamp: digest(value), expiresAt: { gt: new Date() } },
  })
  if (count === 0) throw new SocialError('invalid_state', 'The attempt is used up or has expired')
  return JSON.parse(Buffer.from(value, 'base64url').toString())
}

function cookieName(id: string): string {
  return cookiePrefix + id.slice(0, 12)
}
