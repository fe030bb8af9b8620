import { usesEmail } from '../config/methods.js'
import type { AuthContext } from '../context/context.js'
import { isBadValue, isUniqueViolation } from '../database/errors.js'
import { prepareWrites } from '../database/prepare-writes.js'
import type { Tables, UserRow } from '../database/tables.js'
import { trusted } from '../database/write-options.js'
import { AuthError } from '../errors.js'
import type { Fields } from '../fields.js'
import { unusablePassword } from '../secrets/stored-password.js'
import { findCaseInsensitiveUser } from './find-user.js'
import { generateAvailableUsername } from './generate-username.js'

/** Stores a user whose fields are validated and whose password is hashed. */
export async function createUser(
  auth: AuthContext,
  tables: Tables,
  data: Fields,
): Promise<UserRow> {
  const defaults = usesEmail(auth.config) ? { isEmailVerified: false } : {}
  const user = await tables.users.create({ data: { ...defaults, ...data }, ...trusted })
  // Sessions have no foreign key, and a deleted user's id can come back.
  await tables.sessions.deleteMany({ where: { userId: user.id } })
  return user
}

/** For a signup without a password: validates the fields, and adds those that the model needs. */
export async function completeFields(auth: AuthContext, data: Fields): Promise<Fields> {
  if (auth.userFields.has('username')) {
    data.username ??= await generateAvailableUsername(auth.tables.users)
  }
  await prepareWrites([{ kind: 'create', data }], auth.config, {})
  await refuseShadowingName(auth, data)
  if (mustHave(auth, 'password')) data.password ??= unusablePassword()
  return data
}

export function mustHave(auth: AuthContext, name: string): boolean {
  const field = auth.userFields.get(name)
  return field !== undefined && field.isRequired && !field.hasDefault
}

/** The unique index cannot see that `Ann` would shadow an imported, case-insensitive `ann`. */
export async function refuseShadowingName(auth: AuthContext, fields: Fields): Promise<void> {
  const { username } = fields
  if (typeof username === 'string' && (await findCaseInsensitiveUser(auth, username))) {
    throw taken('username')
  }
}

/** Turns the database's refusal of a new user into a 422. Other errors are returned as they are. */
export async function explainRefusal(
  auth: AuthContext,
  error: unknown,
  fields: Fields,
): Promise<unknown> {
  if (isBadValue(error)) {
    // Not the error itself: Prisma quotes the whole query, hash included.
    auth.log.warn('The database refused the fields of a new user', { fields: Object.keys(fields) })
    return new AuthError('One of the fields is missing or has a value of the wrong kind')
  }
  if (!isUniqueViolation(error)) return error
  for (const [name, value] of Object.entries(fields)) {
    // Naming `email` would tell anyone which addresses have accounts.
    if (name === 'email' || value == null || !auth.userFields.get(name)?.isUnique) continue
    if (await auth.tables.users.findFirst({ where: { [name]: value } })) return taken(name)
  }
  return new AuthError('An account with these details already exists')
}

function taken(field: string): AuthError {
  return new AuthError(`This ${field} is already taken`, field)
}
