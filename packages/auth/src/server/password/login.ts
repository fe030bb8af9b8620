import { HttpError } from '@app/operations/server'
import type { LoginResult } from '../../client-config.js'
import type { NameField } from '../config/methods.js'
import type { AuthContext } from '../context/context.js'
import type { UserRow } from '../database/tables.js'
import { trusted } from '../database/write-options.js'
import { logIn } from '../gate/log-in.js'
import { textField, type Call } from '../http/call.js'
import { limitGuesses } from '../limits/guesses.js'
import { upgradeHash, verifyPassword } from '../secrets/hash.js'
import { findUser } from '../user/find-user.js'

export async function loginWithPassword(
  auth: AuthContext,
  call: Call,
  field: NameField,
): Promise<LoginResult> {
  const name = textField(call.body, field)
  const password = textField(call.body, 'password')

  const user = await limitGuesses(auth, call.req, { by: field, name }, async () => {
    const found = await findUser(auth, field, name)
    const matches = await verifyPassword(found?.password, password)
    // A special answer for an unverified address would tell whoever has just signed up with it
    // whether it had an account before.
    if (found && matches && (field === 'username' || mayLogInByEmail(auth, found))) {
      await upgrade(auth, found, password)
      return found
    }
    await auth.evenOutFailure(found?.password)
    return undefined
  })
  if (!user) throw new HttpError(401, 'Invalid credentials')

  const providerId = { providerName: field, providerUserId: user[field] ?? name }
  return (await logIn(auth, call, user, { providerId })).result
}

export function mayLogInByEmail(auth: AuthContext, user: UserRow): boolean {
  const method = auth.config.methods.email
  return Boolean(method && user.email && (user.isEmailVerified || method.allowUnverifiedLogin))
}

async function upgrade(auth: AuthContext, user: UserRow, password: string): Promise<void> {
  const upgraded = await upgradeHash(user.password, password)
  if (upgraded === undefined) return
  await auth.tables.users.updateMany({
    // The old hash is in the condition so that a change of password meanwhile is not undone.
    where: { id: user.id, password: user.password },
    data: { password: upgraded },
    ...trusted,
  })
}
