import { HttpError } from '@app/operations/server'
import type { AuthContext } from '../context/context.js'
import { trusted } from '../database/write-options.js'
import { AuthError } from '../errors.js'
import { textField, type Call } from '../http/call.js'
import { validateUser } from '../rules/validate.js'
import { hashPassword } from '../secrets/hash.js'
import { hasKnownPassword, passwordStamp } from '../secrets/stored-password.js'
import { requireLogin } from '../session/authenticate.js'
import { isOwnPassword, requireLoginAsConfigured } from '../session/confirm.js'

/** Sets the caller's password and ends their other sessions. */
export async function changePassword(auth: AuthContext, call: Call): Promise<void> {
  const { user, session } = await requireLogin(auth, call)
  const password = textField(call.body, 'newPassword')
  await validateUser(auth.config, { password }, { kind: 'update', user })

  // Someone who signed up through a provider has no password to give.
  if (hasKnownPassword(user.password)) {
    const current = textField(call.body, 'currentPassword')
    if (!(await isOwnPassword(auth, call.req, user, current))) {
      throw new AuthError('The current password is wrong', 'currentPassword')
    }
  } else await requireLoginAsConfigured(auth, call)

  const hash = await auth.admit(() => hashPassword(password))
  await auth.transaction(async ({ users, sessions }) => {
    const changed = await users.updateMany({
      where: { id: user.id, password: user.password },
      data: { password: hash },
      ...trusted,
    })
    const kept = await sessions.updateMany({
      where: { id: session.id },
      data: { stamp: passwordStamp(hash) },
    })
    // A new password or a revocation that ended this session while we were hashing must stand.
    if (changed.count === 0 || kept.count === 0) throw new HttpError(401)
  })
  // The others ended with their stamp. Deleting them while the transaction holds this session
  // would deadlock with a revocation that has locked one of them and waits for this one.
  await auth.tables.sessions.deleteMany({ where: { userId: user.id, stamp: session.stamp } })
}
