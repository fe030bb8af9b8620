import type { AuthContext } from '../context/context.js'
import type { UserRow } from '../database/tables.js'
import { trusted } from '../database/write-options.js'
import type { Fields } from '../fields.js'
import { orderVerification } from '../mail/order.js'
import { mailInterval } from '../mail/turns.js'
import type { Signup } from '../rules/signup-fields.js'
import { hashPassword, verifyPassword } from '../secrets/hash.js'
import { isUnclaimed, markClaimed, markUnclaimed } from '../user/unclaimed.js'

/** Puts a new signup in the place of one that was never verified or used, and voids its links. */
export async function replaceSignup(
  auth: AuthContext,
  earlier: UserRow,
  signup: Signup,
): Promise<void> {
  // With no mail on record, the earlier request has yet to send its own.
  const isRecent = !earlier.emailVerificationSentAt || timeToNextMail(earlier) > 0
  // Side by side, so that this takes as long as any other signup.
  const [hash, isRepeat] = await Promise.all([
    hashPassword(signup.password),
    isRecent && verifyPassword(earlier.password, signup.password),
  ])
  // The same person, twice within the minute: the link that is on its way should still work.
  const password = isRepeat ? earlier.password : hash

  const user = await auth.transaction(async (tables) => {
    // This write locks the row, so a verification comes wholly before or after the rest.
    const where = { id: earlier.id, password: earlier.password, isEmailVerified: false }
    const locked = await tables.users.updateMany({
      where,
      data: { isEmailVerified: false },
      ...trusted,
    })
    if (locked.count === 0) return undefined
    if (!(await (isRepeat ? isUnclaimed : markClaimed)(tables, earlier))) return undefined

    const data = { ...withGapsCleared(auth, signup.fields), password }
    const replaced = await tables.users.update({ where: { id: earlier.id }, data, ...trusted })
    if (!isRepeat) await markUnclaimed(tables, replaced)
    return replaced
  })
  if (!user) return
  // From the row as it was locked: the earlier request may have sent its mail meanwhile.
  const wait = timeToNextMail(user)
  if (wait <= 0) return orderVerification(auth, user)
  // The earlier link is dead and the throttle forbids a new one yet, so it follows when it may.
  if (!isRepeat) await orderVerification(auth, user, wait + 100)
}

function timeToNextMail(user: UserRow): number {
  return (user.emailVerificationSentAt?.getTime() ?? 0) + mailInterval - Date.now()
}

/** A field that this signup leaves out must not keep what a stranger put there. */
function withGapsCleared(auth: AuthContext, fields: Fields): Fields {
  const entries = Object.entries(fields).map(([name, value]) => {
    const field = auth.userFields.get(name)
    const isNullable = field && field.kind !== 'relation' && !field.isRequired && !field.isList
    return [name, value === undefined && isNullable ? null : value]
  })
  return Object.fromEntries(entries)
}
