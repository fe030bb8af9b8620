import { HttpError } from '@app/operations/server'
import type { LoginResult } from '../../client-config.js'
import type { CustomMethod } from '../config/types.js'
import type { AuthContext } from '../context/context.js'
import type { UserRow } from '../database/tables.js'
import { textField, type Call } from '../http/call.js'
import { limitClient, limitGuesses } from '../limits/guesses.js'
import { findUserById } from '../user/find-user.js'
import { logIn, type LoginMethod } from './log-in.js'

export function customLogin(auth: AuthContext, name: string, method: CustomMethod): LoginMethod {
  async function login(call: Call): Promise<LoginResult> {
    const { req, body } = call
    const { accountField } = method
    const account = accountField === undefined ? undefined : textField(body, accountField)
    async function guess(): Promise<UserRow | undefined> {
      const found = await method.identify({ body, prisma: auth.prisma, req })
      return found ? ((await findUserById(auth, found.id)) ?? undefined) : undefined
    }

    const user = await (account === undefined
      ? limitClient(auth, req, guess)
      : limitGuesses(auth, req, { by: `custom:${name}`, name: account }, guess))
    if (!user) throw new HttpError(401, 'Invalid credentials')
    const providerId = { providerName: name, providerUserId: account ?? String(user.id) }
    return (await logIn(auth, call, user, { providerId })).result
  }

  // Only the app knows who can use its method, so it is never counted on as the last way in.
  return { routes: { [`POST /auth/${name}/login`]: login }, isOpenTo: () => false }
}
