import type { NameField } from '../config/methods.js'
import type { AuthContext } from '../context/context.js'
import type { UserRow } from '../database/tables.js'
import { isStorable } from '../fields.js'
import { normalizeEmail } from '../rules/default-rules.js'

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
  const email = normalizeEmail(typed)
  const users = await auth.tables.users.findMany({ where: { email: { in: [email, typed] } } })
  return users.find((user) => user.email === typed) ?? users[0] ?? null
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
