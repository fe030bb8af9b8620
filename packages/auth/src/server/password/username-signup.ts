import { runAfterHook } from '../context/after-hook.js'
import type { AuthContext } from '../context/context.js'
import { publicUser } from '../database/public-user.js'
import type { Call } from '../http/call.js'
import { limitUsernameSignups } from '../limits/daily.js'
import { readSignup } from '../rules/signup-fields.js'
import { hashPassword } from '../secrets/hash.js'
import { createUser, explainRefusal, refuseShadowingName } from '../user/create-user.js'

export async function signupWithUsername(auth: AuthContext, { req, body }: Call): Promise<void> {
  const { name, password, fields } = await readSignup(auth.config, 'username', body)
  await limitUsernameSignups(auth, req)
  const providerId = { providerName: 'username', providerUserId: name }
  const params = { providerId, prisma: auth.prisma, req }
  await auth.config.onBeforeSignup?.(params)
  await refuseShadowingName(auth, fields)

  const hash = await auth.admit(() => hashPassword(password))
  const user = await auth
    .transaction((tables) => createUser(auth, tables, { ...fields, password: hash }))
    .catch(async (error: unknown) => {
      throw await explainRefusal(auth, error, fields)
    })
  await runAfterHook(auth, 'onAfterSignup', (hook) => hook({ ...params, user: publicUser(user) }))
}
