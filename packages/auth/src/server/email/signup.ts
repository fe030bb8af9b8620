import type { EmailMethod } from '../config/types.js'
import { runAfterHook } from '../context/after-hook.js'
import type { AuthContext } from '../context/context.js'
import { isUniqueViolation } from '../database/errors.js'
import { publicUser } from '../database/public-user.js'
import type { UserRow } from '../database/tables.js'
import type { Fields } from '../fields.js'
import type { Call } from '../http/call.js'
import { limitMails } from '../limits/daily.js'
import { readSignup, type Signup } from '../rules/signup-fields.js'
import { hashPassword } from '../secrets/hash.js'
import { createSecret } from '../secrets/random.js'
import { createUser, explainRefusal, refuseShadowingName } from '../user/create-user.js'
import { findUser } from '../user/find-user.js'
import { isUnclaimed, markUnclaimed } from '../user/unclaimed.js'
import { replaceSignup } from './replace-signup.js'
import { sendLink } from './send-link.js'

/** Answers alike, after like work, whether or not the address has an account. */
export async function signupWithEmail(
  auth: AuthContext,
  method: EmailMethod,
  { req, body }: Call,
): Promise<void> {
  const signup = await readSignup(auth.config, 'email', body)
  await limitMails(auth, req)
  const providerId = { providerName: 'email', providerUserId: signup.name }
  const params = { providerId, prisma: auth.prisma, req }
  await auth.config.onBeforeSignup?.(params)
  await refuseShadowingName(auth, signup.fields)

  const user = await auth
    .admit(() => store(auth, method, signup))
    .catch(async (error: unknown) => {
      throw await explainRefusal(auth, error, signup.fields)
    })
  if (!user) return
  await sendLink(auth, method, user, 'verify-email')
  await runAfterHook(auth, 'onAfterSignup', (hook) => hook({ ...params, user: publicUser(user) }))
}

/** Returns the user if this signup made a new one. */
async function store(
  auth: AuthContext,
  method: EmailMethod,
  signup: Signup,
): Promise<UserRow | void> {
  const existing = await findUser(auth, 'email', signup.name)
  if (existing && (await isUnclaimed(auth.tables, existing))) {
    return replaceSignup(auth, method, existing, signup)
  }
  const data = { ...signup.fields, password: await hashPassword(signup.password) }
  if (existing) return rehearse(auth, data)

  try {
    return await auth.transaction(async (tables) => {
      const user = await createUser(auth, tables, data)
      await markUnclaimed(tables, user)
      return user
    })
  } catch (error) {
    // A simultaneous signup got there first. This one now counts as signing up again.
    const lostRace = isUniqueViolation(error) && (await findUser(auth, 'email', signup.name))
    if (!lostRace) throw error
    return store(auth, method, signup)
  }
}

/**
 * Creates the user under another address and rolls back. An extra field that the database refuses
 * then fails for a taken address just as it does for a free one.
 */
async function rehearse(auth: AuthContext, data: Fields): Promise<void> {
  const rollback = new Error('rollback')
  try {
    await auth.transaction(async (tables) => {
      await createUser(auth, tables, { ...data, email: `${createSecret()}@example.invalid` })
      throw rollback
    })
  } catch (error) {
    if (error !== rollback) throw error
  }
}
