import type { AuthContext } from '../context/context.js'
import { runAfterHook, runHook } from '../context/hooks.js'
import { publicUser } from '../database/public-user.js'
import type { LoginMethod } from '../gate/log-in.js'
import type { Call } from '../http/call.js'
import { limitUsernameSignups } from '../limits/daily.js'
import { readSignup } from '../rules/signup-fields.js'
import { hashPassword } from '../secrets/hash.js'
import { hasKnownPassword } from '../secrets/stored-password.js'
import { createUser, explainRefusal, refuseShadowingName } from '../user/create-user.js'
import { loginWithPassword } from './login.js'

export function usernameLogin(auth: AuthContext): LoginMethod {
  return {
    isOpenTo: (user) => Boolean(user.username) && hasKnownPassword(user.password),
    routes: {
      'POST /auth/username/signup': (call) => signupWithUsername(auth, call),
      'POST /auth/username/login': (call) => loginWithPassword(auth, call, 'username'),
    },
  }
}

async function signupWithUsername(auth: AuthContext, { req, body }: Call): Promise<void> {
  const { name, password, fields } = await readSignup(auth.config, 'username', body)
  await limitUsernameSignups(auth, req)
  const providerId = { providerName: 'username', providerUserId: name }
  await runHook(auth, 'onBeforeSignup', { providerId, req })
  await refuseShadowingName(auth, fields)

  const hash = await auth.admit(() => hashPassword(password))
  const user = await auth
    .transaction((tables) => createUser(auth, tables, { ...fields, password: hash }))
    .catch(async (error: unknown) => {
      throw await explainRefusal(auth, error, fields)
    })
  await runAfterHook(auth, 'onAfterSignup', { providerId, req, user: publicUser(user) })
}
