import { AuthError } from '../auth-error.js'
import type { LoginMethods } from '../../client-config.js'
import { socialIdsOf } from '../config/methods.js'
import type { AuthContext } from '../context.js'
import type { Tables, UserId, UserRow } from '../database/tables.js'
import { trusted } from '../database/write-options.js'
import { isPasswordHash } from '../password/hash.js'
import { mayLogInByEmail } from '../password/login.js'
import { digest } from '../secret.js'
import { SocialError } from './social-error.js'

export interface ExternalId {
  provider: string
  providerId: string
}

export async function findLinkedUser(tables: Tables, where: ExternalId): Promise<UserRow | null> {
  const link = await tables.links.findFirst({ where })
  return link && tables.users.findUnique({ where: { id: link.userId } })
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

export function link(auth: AuthContext, userId: UserId, externalId: ExternalId): Promise<void> {
  return exclusively(auth, externalId, async (tables) => {
    const owner = await findLinkedUser(tables, externalId)
    if (!owner) await tables.links.create({ data: { ...externalId, userId } })
    else if (owner.id !== userId) {
      throw new SocialError('already_linked', 'Another user is linked to this account')
    }
  })
}

export function unlink(auth: AuthContext, id: UserId, provider: string): Promise<void> {
  return auth.transaction(async (tables) => {
    // Locks the user, or two unlinks at once could each count on the other's provider.
    const user = await tables.users.update({ where: { id }, data: { id }, ...trusted })
    const { count } = await tables.links.deleteMany({ where: { userId: id, provider } })
    if (count === 0) return
    const { hasPassword, providers } = await loginMethodsOf(auth, tables, user)
    const hasName = auth.config.methods.usernameAndPassword && user.username
    if (providers.length === 0 && !(hasPassword && (hasName || mayLogInByEmail(auth, user)))) {
      throw new AuthError('This is your only way to log in. Add another one first.')
    }
  })
}

/** A link to a provider that the app has since turned off is no way in, and is not listed. */
export async function loginMethodsOf(
  auth: AuthContext,
  tables: Tables,
  user: UserRow,
): Promise<LoginMethods> {
  const enabled = socialIdsOf(auth.config)
  const links =
    enabled.length > 0 ? await tables.links.findMany({ where: { userId: user.id } }) : []
  return {
    hasPassword: isPasswordHash(user.password),
    providers: enabled.filter((id) => links.some(({ provider }) => provider === id)),
  }
}
