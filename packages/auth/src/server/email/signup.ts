import { randomBytes } from 'node:crypto'
import type { AuthContext } from '../context/context.js'
import { runAfterHook, runHook } from '../context/hooks.js'
import { isUniqueViolation } from '../database/errors.js'
import { publicUser } from '../database/public-user.js'
import type { UserRow } from '../database/tables.js'
import { AuthError } from '../errors.js'
import type { Fields } from '../fields.js'
import type { Call } from '../http/call.js'
import { limitMails } from '../limits/daily.js'
import { orderVerification } from '../mail/order.js'
import { readSignup, readSignupFields, type Signup } from '../rules/signup-fields.js'
import { hashPassword } from '../secrets/hash.js'
import { createSecret } from '../secrets/random.js'
import { createUser, explainRefusal, refuseShadowingName } from '../user/create-user.js'
import { findUser } from '../user/find-user.js'
import { isUnclaimed, markUnclaimed } from '../user/unclaimed.js'
import { replaceSignup } from './replace-signup.js'

/** Answers alike, after like work, whether or not the address has an account. */
export async function signupWithEmail(auth: AuthContext, { req, body }: Call): Promise<void> {
  const signup = await readSignup(auth.config, 'email', body)
  await limitMails(auth, req)
  const providerId = { providerName: 'email', providerUserId: signup.name }
  await runHook(auth, 'onBeforeSignup', { providerId, req })

  const user = await auth
    .admit(() => store(auth, signup, body))
    .catch(async (error: unknown) => {
      throw await explainRefusal(auth, error, signup.fields)
    })
  if (!user) return
  await orderVerification(auth, user)
  await runAfterHook(auth, 'onAfterSignup', { providerId, req, user: publicUser(user) })
}

/** Returns the user if this signup made a new one. */
async function store(auth: AuthContext, signup: Signup, body: Fields): Promise<UserRow | void> {
  const existing = await findUser(auth, 'email', signup.name)
  if (existing && (await isUnclaimed(auth.tables, existing))) {
    if (signup.fields.username !== existing.username) await refuseShadowingName(auth, signup.fields)
    return replaceSignup(auth, existing, signup)
  }
  const data = { ...signup.fields, password: await hashPassword(signup.password) }
  if (existing) {
    return rehearse(auth, data).catch(async (error: unknown) => {
      if (!isUniqueViolation(error) && !(error instanceof AuthError)) throw error
      await rehearse(auth, { ...data, ...(await fieldsForFreeAddress(auth, signup, body)) })
    })
  }

  await refuseShadowingName(auth, data)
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
    return store(auth, signup, body)
  }
}

/**
 * Creates the user under another address and rolls back. An extra field that the database refuses
 * then fails for a taken address just as it does for a free one.
 */
async function rehearse(auth: AuthContext, data: Fields): Promise<void> {
  await refuseShadowingName(auth, data)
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

/**
 * The extra fields as they would be for a free address. One that is made from the address, such as
 * a unique `username`, clashes with the existing account, and the 422 would give that away. One
 * that the person typed stays as it is, and clashes whatever the address.
 */
async function fieldsForFreeAddress(
  auth: AuthContext,
  signup: Signup,
  body: Fields,
): Promise<Fields> {
  // The same domain, in case a field's function accepts no other.
  const email = randomBytes(8).toString('hex') + signup.name.replace(/^[^@]*/, '')
  return readSignupFields(auth.config, 'email', { ...body, email })
}
