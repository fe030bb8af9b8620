import type { NameField } from '../config/methods.js'
import type { AuthContext } from '../context/context.js'
import type { Tables, TwoFactorRow, UserRow } from '../database/tables.js'
import { trusted } from '../database/write-options.js'
import { isStorable, type UserId } from '../fields.js'
import { storedFormsOf } from '../rules/address.js'

/** Finds a user by what they type to log in. */
export async function findUser(
  auth: AuthContext,
  field: NameField,
  typed: string,
): Promise<UserRow | null> {
  if (!isStorable(typed)) return null
  if (field === 'username') {
    return (
      (await findCaseInsensitiveUser(auth, typed)) ??
      auth.tables.users.findUnique({ where: { username: typed } })
    )
  }
  // A row that predates this package may hold the address with capitals, even beside one without.
  const forms = storedFormsOf(typed)
  const users = await auth.tables.users.findMany({ where: { email: { in: forms } } })
  const closest = forms.find((form) => users.some((user) => user.email === form))
  return users.find((user) => user.email === closest) ?? users[0] ?? null
}

/** Wasp 0.12+ lower-cased usernames, so its users may have typed theirs any way for years. */
export async function findCaseInsensitiveUser(
  auth: AuthContext,
  typed: string,
): Promise<UserRow | null> {
  if (!auth.userFields.has('isUsernameCaseInsensitive')) return null
  return auth.tables.users.findFirst({
    where: { username: typed.toLowerCase(), isUsernameCaseInsensitive: true },
  })
}

/** The user as handlers and `/auth/me` get it, before its hidden fields are dropped. */
export function findCurrentUser(
  { tables, config }: AuthContext,
  id: UserId,
): Promise<UserRow | null> {
  if (!config.withSocialLogins) return tables.users.findUnique({ where: { id } })
  const externalAuthAssociations = { select: { provider: true, providerId: true } }
  return tables.users.findUnique({ where: { id }, include: { externalAuthAssociations } })
}

/** Reads the user, and keeps other transactions from changing or deleting them until this one ends. */
export async function lockUser({ users }: Tables, id: UserId): Promise<UserRow | null> {
  await users.updateMany({ where: { id }, data: { id }, ...trusted })
  return users.findUnique({ where: { id } })
}

export function isSuspended({ config }: AuthContext, user: UserRow): boolean {
  return config.suspension === true && user.suspendedAt != null
}

/** For an id that the app's code gave. */
export function findUserById(auth: AuthContext, id: UserId): Promise<UserRow | null> {
  return auth.tables.users.findUnique({ where: { id: checkUserId(id) } })
}

/** As a filter, `undefined` or an object would match every user. */
export function checkUserId(id: unknown): UserId {
  if (typeof id === 'string' || typeof id === 'number') return id
  throw new TypeError(
    `A user's id must be a string or a number, not ${id === null ? id : typeof id}.`,
  )
}

/** An enrolment counts only once it is confirmed. */
export function findSecondFactor(
  { twoFactors }: Tables,
  user: UserRow,
): Promise<TwoFactorRow | null> {
  return twoFactors.findFirst({ where: { userId: user.id, confirmedAt: { not: null } } })
}
