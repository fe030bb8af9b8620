import { usesEmail } from '../config/methods.js'
import type { AuthContext } from '../context/context.js'
import type { Login } from '../context/session-cache.js'
import type { SessionRow, Tables, UserRow } from '../database/tables.js'
import { SocialError } from '../errors.js'
import { digest } from '../secrets/random.js'
import { keepAWayIn, whileLoggedIn } from '../session/confirm.js'
import { lockUser } from '../user/find-user.js'
import { noteUnprovedLink } from '../user/unproved-links.js'

export interface ExternalId {
  provider: string
  providerId: string
}

export async function findLinkedUser(tables: Tables, where: ExternalId): Promise<UserRow | null> {
  const link = await tables.links.findFirst({ where })
  const user = link && (await tables.users.findUnique({ where: { id: link.userId } }))
  // A reset between those reads may have removed the link, and a session made from the new
  // password's stamp would outlive it.
  return user && (await tables.links.findFirst({ where: { ...where, userId: user.id } })) && user
}

/**
 * Runs `work` in a transaction that excludes all others for this external id, on any instance. The
 * lock is a row's primary key: a link model that came from Wasp has no unique key to rely on.
 */
export function exclusively<T>(
  auth: AuthContext,
  { provider, providerId }: ExternalId,
  work: (tables: Tables) => Promise<T>,
): Promise<T> {
  const id = `lock:${digest(`${provider}:${providerId}`)}`
  return auth.transaction(async (tables) => {
    await tables.tokens.create({ data: { id, purpose: 'lock', stamp: '' } })
    const result = await work(tables)
    await tables.tokens.deleteMany({ where: { id } })
    return result
  })
}

/** Adds a provider's account to the user of the session that asked for it. */
export function link(
  auth: AuthContext,
  session: SessionRow,
  externalId: ExternalId,
): Promise<void> {
  return exclusively(auth, externalId, async (tables) => {
    // A reset then comes wholly before this, and has ended the session, or sees the link.
    const user = await lockUser(tables, session.userId)
    if (!user || !(await tables.sessions.findUnique({ where: { id: session.id } })))
      throw sessionEnded()

    const owner = await findLinkedUser(tables, externalId)
    if (owner?.id === user.id) return
    if (owner) throw new SocialError('already_linked', 'Another user is linked to this account')
    if (usesEmail(auth.config)) await noteUnprovedLink(tables, user)
    await tables.links.create({ data: { ...externalId, userId: user.id } })
  })
}

export function sessionEnded(): SocialError {
  return new SocialError('invalid_state', 'The session that began the link has ended')
}

export function unlink(auth: AuthContext, login: Login, provider: string): Promise<void> {
  // The user is locked, as two unlinks at once could otherwise each count on the other's provider.
  return whileLoggedIn(auth, login, async (tables, user) => {
    const { count } = await tables.links.deleteMany({ where: { userId: user.id, provider } })
    if (count > 0) await keepAWayIn(auth, tables, user)
  })
}
