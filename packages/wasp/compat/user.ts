// The names that people log in with are fields of the user now, and social logins are its rows.

type User = object | null | undefined

interface Login {
  username?: string | null
  email?: string | null
  isEmailVerified?: boolean
  externalAuthAssociations?: { provider: string; providerId: string }[]
}

export function getUsername(user: User): string | null {
  return (user as Login | undefined)?.username ?? null
}

export function getEmail(user: User): string | null {
  return (user as Login | undefined)?.email ?? null
}

export function getFirstProviderUserId(user: User): string | null {
  const [social] = (user as Login | undefined)?.externalAuthAssociations ?? []
  return social?.providerId ?? getEmail(user) ?? getUsername(user)
}

/** By provider, such as `github`. A row from Prisma has its social logins only if they are included. */
export function identitiesOf(
  user: User,
): Record<string, { id: string; isEmailVerified?: boolean } | null> {
  const { username, email, isEmailVerified, externalAuthAssociations = [] } = (user ?? {}) as Login
  return {
    ...Object.fromEntries(
      externalAuthAssociations.map((it) => [it.provider, { id: it.providerId }]),
    ),
    username: username ? { id: username } : null,
    email: email ? { id: email, isEmailVerified } : null,
  }
}

export function findUserIdentity(
  user: User,
  providerName: string,
): { providerName: string; providerUserId: string; providerData: Login } | undefined {
  const identity = identitiesOf(user)[providerName]
  if (!identity) return undefined
  const providerData = { isEmailVerified: identity.isEmailVerified }
  return { providerName, providerUserId: identity.id, providerData }
}
