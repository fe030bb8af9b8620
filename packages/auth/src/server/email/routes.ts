import { setTimeout as sleep } from 'node:timers/promises'
import type { EmailMethod } from '../config/types.js'
import { runAfterHook } from '../context/after-hook.js'
import type { AuthContext } from '../context/context.js'
import { publicUser } from '../database/public-user.js'
import type { UserRow } from '../database/tables.js'
import { textField, type Call, type Routes } from '../http/call.js'
import { limitMails } from '../limits/daily.js'
import { forgetGuesses } from '../limits/guesses.js'
import { checkToken } from '../mail/tokens.js'
import { loginWithPassword } from '../password/login.js'
import { validateUser } from '../rules/validate.js'
import { hashPassword } from '../secrets/hash.js'
import { findUser } from '../user/find-user.js'
import { markClaimed } from '../user/unclaimed.js'
import { acceptLinks, removeUnprovedLinks } from '../user/unproved-links.js'
import { sendLink } from './send-link.js'
import { signupWithEmail } from './signup.js'

export function emailRoutes(auth: AuthContext, method: EmailMethod): Routes {
  return {
    'POST /auth/email/signup': (call) => signupWithEmail(auth, method, call),
    'POST /auth/email/login': (call) => loginWithPassword(auth, call, 'email'),
    'POST /auth/email/verify-email': (call) => verifyEmail(auth, call),
    'POST /auth/email/request-password-reset': (call) => requestReset(auth, method, call),
    'POST /auth/email/reset-password': (call) => resetPassword(auth, call),
  }
}

async function verifyEmail(auth: AuthContext, call: Call): Promise<void> {
  const { user, redeem } = await checkToken(auth, call.body.token, 'verify-email')
  const isFirstProof = await auth.transaction(async (tables) => {
    const isFirst = await redeem(tables)
    await markClaimed(tables, user)
    await acceptLinks(tables, user)
    return isFirst
  })
  if (isFirstProof) await announceVerified(auth, call, user)
}

async function requestReset(auth: AuthContext, method: EmailMethod, call: Call): Promise<void> {
  const email = textField(call.body, 'email')
  await limitMails(auth, call.req)
  auth.background.run('start a password reset', async () => {
    const user = await findUser(auth, 'email', email)
    if (user) await sendLink(auth, method, user, 'reset-password')
  })
  // The answer waits for the clock and not for the work, which is longer for a known address.
  await sleep(100)
}

async function resetPassword(auth: AuthContext, call: Call): Promise<void> {
  const { user, redeem } = await checkToken(auth, call.body.token, 'reset-password')
  const password = textField(call.body, 'password')
  await validateUser(auth.config, { password }, { kind: 'update', user })
  const hash = await auth.admit(() => hashPassword(password))

  const isFirstProof = await auth.transaction(async (tables) => {
    const isFirst = await redeem(tables, { password: hash })
    if (auth.config.externalAuthEntity) await removeUnprovedLinks(tables, user)
    const where = { userId: user.id }
    await tables.sessions.deleteMany({ where })
    await tables.tokens.deleteMany({ where })
    // Not the username's: `Ann` shares a counter with `ann`, and could clear it at will.
    await forgetGuesses(tables, { by: 'email', name: user.email! })
    return isFirst
  })
  if (isFirstProof) await announceVerified(auth, call, user)
}

async function announceVerified(auth: AuthContext, { req }: Call, before: UserRow): Promise<void> {
  const user = publicUser({ ...before, isEmailVerified: true })
  await runAfterHook(auth, 'onAfterEmailVerified', (hook) =>
    hook({ email: before.email!, user, prisma: auth.prisma, req }),
  )
}
