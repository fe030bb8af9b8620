import type { IncomingMessage } from 'node:http'
import { needsTokens } from '../config/methods.js'
import type { AuthContext } from '../context/context.js'
import { runAfterHook, runHook } from '../context/hooks.js'
import { isForeignKeyViolation } from '../database/errors.js'
import { publicUser } from '../database/public-user.js'
import type { UserId } from '../fields.js'
import { lockUser } from '../user/find-user.js'

/** False if there is no such user. The hook and every plugin that listens can refuse, by throwing. */
export async function deleteAccount(
  auth: AuthContext,
  id: UserId,
  req?: IncomingMessage,
): Promise<boolean> {
  const { config } = auth
  const user = await auth.transaction(async (tables, client) => {
    const row = await lockUser(tables, id)
    if (!row) return undefined
    const params = { user: publicUser(row), prisma: client as AuthContext['prisma'], req }
    // Plugins come first, so that the app's hook does not act on a deletion that one of them refuses.
    for (const listener of auth.deletionListeners) await listener(params)
    await runHook(auth, 'onBeforeDeleteAccount', params)

    const where = { userId: id }
    await tables.sessions.deleteMany({ where })
    if (needsTokens(config)) await tables.tokens.deleteMany({ where })
    if (config.externalAuthEntity) await tables.links.deleteMany({ where })
    await tables.users.deleteMany({ where: { id } }).catch((error: unknown) => {
      if (!isForeignKeyViolation(error)) throw error
      const message = `Other rows still refer to this ${config.userEntity}, so the account cannot be deleted. Give their relation \`onDelete: Cascade\`, or remove them in \`onBeforeDeleteAccount\`.`
      throw new Error(message, { cause: error })
    })
    return publicUser(row)
  })
  if (user) await runAfterHook(auth, 'onAfterDeleteAccount', { user, req })
  return user !== undefined
}
