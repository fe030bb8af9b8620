import type { AuthContext, MailOrder } from '../context/context.js'
import { badLink } from '../errors.js'
import type { LoginMethod } from '../gate/log-in.js'
import { textField, type Call } from '../http/call.js'
import { limitMails } from '../limits/daily.js'
import { forgetGuesses } from '../limits/guesses.js'
import { orderQuietly } from '../mail/order.js'
import { findLink, markVerified } from '../mail/tokens.js'
import { loginWithPassword, mayLogInByEmail } from '../password/login.js'
import { validateUser } from '../rules/validate.js'
import { hashPassword } from '../secrets/hash.js'
import { hasKnownPassword } from '../secrets/stored-password.js'
import { announceVerified, endSessionsAndLinks, reclaim } from '../user/reclaim.js'
import { markClaimed } from '../user/unclaimed.js'
import { acceptLinks } from '../user/unproved-links.js'
import { confirmEmailChange } from './change-email.js'
import { signupWithEmail } from './signup.js'

export function emailLogin(auth: AuthContext): LoginMethod {
  return {
    isOpenTo: (user) => hasKnownPassword(user.password) && mayLogInByEmail(auth, user),
    routes: {
      'POST /auth/email/signup': (call) => signupWithEmail(auth, call),
      'POST /auth/email/login': (call) => loginWithPassword(auth, call, 'email'),
      'POST /auth/email/resend-verification': (call) => askForLink(auth, call, 'verify-email'),
      'POST /auth/email/request-password-reset': (call) => askForLink(auth, call, 'reset-password'),
      'POST /auth/email/reset-password': (call) => resetPassword(auth, call),
    },
  }
}

/** Takes the link that proves an account's address, or the one that it is to have next. */
export async function verifyEmail(auth: AuthContext, call: Call): Promise<void> {
  const link = await findLink(auth, call.body.token, ['verify-email', 'change-email'])
  const { user } = link
  if (!user) throw badLink()
  if (link.purpose === 'change-email') return confirmEmailChange(auth, call, user, link)

  const isFirstProof = await auth.transaction(async (tables) => {
    const isFirst = await markVerified(tables, user)
    await link.spend(tables)
    await markClaimed(tables, user)
    await acceptLinks(tables, user)
    return isFirst
  })
  if (isFirstProof) await announceVerified(auth, call.req, user)
}

async function askForLink(auth: AuthContext, call: Call, kind: MailOrder['kind']): Promise<void> {
  const to = textField(call.body, 'email')
  await limitMails(auth, call.req)
  await orderQuietly(auth, { kind, to })
}

async function resetPassword(auth: AuthContext, call: Call): Promise<void> {
  const { user, spend } = await findLink(auth, call.body.token, ['reset-password'])
  if (!user) throw badLink()
  const password = textField(call.body, 'password')
  await validateUser(auth.config, { password }, { kind: 'update', user })
  const hash = await auth.admit(() => hashPassword(password))

  const isFirstProof = await auth.transaction(async (tables) => {
    const isFirst = await markVerified(tables, user, { password: hash })
    await spend(tables)
    if (isFirst) await reclaim(auth, tables, user)
    await endSessionsAndLinks(tables, user)
    // Not the username's: `Ann` shares a counter with `ann`, and could clear it at will.
    await forgetGuesses(tables, { by: 'email', name: user.email! })
    return isFirst
  })
  if (isFirstProof) await announceVerified(auth, call.req, user)
}
