import type { OAuthData, ProviderId } from '../config/hooks.js'
import { runAfterHook } from '../context/after-hook.js'
import type { AuthContext } from '../context/context.js'
import { publicUser } from '../database/public-user.js'
import type { UserRow } from '../database/tables.js'
import type { Call } from '../http/call.js'
import { writeCookie } from '../http/cookies.js'
import { createSecret, digest } from '../secrets/random.js'
import { passwordStamp } from '../secrets/stored-password.js'
import { sessionLifetime } from '../session/lifetime.js'
import { markClaimed } from '../user/unclaimed.js'

/** Starts a session for a user who has proved who they are, between the two login hooks. */
export async function logIn(
  auth: AuthContext,
  { req, res }: Call,
  user: UserRow,
  how: { providerId: ProviderId; oauth?: OAuthData },
): Promise<{ secret: string; redirectTo?: string }> {
  const params = { ...how, user: publicUser(user), prisma: auth.prisma, req }
  await auth.config.onBeforeLogin?.(params)

  if (auth.config.methods.email) await markClaimed(auth.tables, user)
  const secret = createSecret()
  await auth.tables.sessions.create({
    data: {
      id: digest(secret),
      userId: user.id,
      stamp: passwordStamp(user.password),
      userAgent: req.headers['user-agent']?.slice(0, 256) ?? null,
      createdAt: new Date(),
      expiresAt: new Date(Date.now() + sessionLifetime),
    },
  })
  writeCookie(auth, res, { name: 'session', value: secret, lifetime: sessionLifetime })

  const after = await runAfterHook(auth, 'onAfterLogin', (hook) => hook(params))
  return { secret, redirectTo: after?.redirectTo }
}
