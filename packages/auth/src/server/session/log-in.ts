import type { OAuthData, ProviderId } from '../config/hooks.js'
import type { AuthContext } from '../context.js'
import type { UserRow } from '../database/tables.js'
import { markClaimed } from '../email/unclaimed.js'
import type { Call } from '../http/call.js'
import { writeCookie } from '../http/cookies.js'
import { passwordStamp } from '../password/stored-password.js'
import { runAfterHook } from '../run-after-hook.js'
import { createSecret, digest } from '../secret.js'
import { publicUser } from '../user/public-user.js'
import { sessionLifetime } from './lifetime.js'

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
