// Someone can sign up with a stranger's address and link a provider, to keep a way in once the owner
// has reclaimed the account. So an account whose first link came before its address was verified has
// a row in AuthToken, and a reset removes the links of such accounts alone. Imported accounts, and
// those whose provider vouched for the address, have no such row.
import type { Tables, UserRow } from '../database/tables.js'

const purpose = 'unproved-links'

const markOf = (user: UserRow): { id: string } => ({ id: `${purpose}:${user.id}` })

/** Call it before adding a link, in a transaction that has locked the user. */
export async function noteUnprovedLink({ links, tokens }: Tables, user: UserRow): Promise<void> {
  if (user.isEmailVerified || (await links.findFirst({ where: { userId: user.id } }))) return
  const where = markOf(user)
  const create = { ...where, purpose, userId: user.id, stamp: '' }
  await tokens.upsert({ where, create, update: {} })
}

export async function acceptLinks({ tokens }: Tables, user: UserRow): Promise<void> {
  await tokens.deleteMany({ where: markOf(user) })
}

export async function removeUnprovedLinks({ links, tokens }: Tables, user: UserRow): Promise<void> {
  const { count } = await tokens.deleteMany({ where: markOf(user) })
  if (count > 0 && !user.isEmailVerified) await links.deleteMany({ where: { userId: user.id } })
}
