// An email signup that nobody has verified or logged into may be replaced by another signup. Such
// an account has a row in AuthToken. The mark is on those, and not on the ones that have been
// used, so that seeded and imported accounts are safe without it.
import type { Tables, UserRow } from '../database/tables.js'
import { accountStamp } from '../secrets/stored-password.js'

const idOf = (user: UserRow): string => `unclaimed:${user.id}`

export async function markUnclaimed({ tokens }: Tables, user: UserRow): Promise<void> {
  await tokens.deleteMany({ where: { userId: user.id } })
  await tokens.create({
    data: { id: idOf(user), purpose: 'unclaimed', userId: user.id, stamp: accountStamp(user) },
  })
}

/** Removes the mark. False when there was none, or the account has changed since it was made. */
export async function markClaimed({ tokens }: Tables, user: UserRow): Promise<boolean> {
  const { count } = await tokens.deleteMany({ where: markOf(user) })
  return count > 0
}

export async function isUnclaimed({ tokens }: Tables, user: UserRow): Promise<boolean> {
  return !user.isEmailVerified && (await tokens.findFirst({ where: markOf(user) })) !== null
}

function markOf(user: UserRow): object {
  return { id: idOf(user), stamp: accountStamp(user) }
}
