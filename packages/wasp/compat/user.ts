// The names that people log in with are fields of the user now.

type User = object | null | undefined

interface Login {
  username?: string | null
  email?: string | null
  isEmailVerified?: boolean
}

export function getUsername(user: User): string | null {
  return (user as Login | undefined)?.username ?? null
}

export function getEmail(user: User): string | null {
  return (user as Login | undefined)?.email ?? null
}

export function getFirstProviderUserId(user: User): string | null {
  return getEmail(user) ?? getUsername(user)
}

/** Social logins are not here: they are rows of the user's `externalAuthAssociations`. */
export function identitiesOf(
  user: User,
): Record<string, { id: string; isEmailVerified?: boolean } | null> {
  const { username, email, isEmailVerified } = (user ?? {}) as Login
  return {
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
