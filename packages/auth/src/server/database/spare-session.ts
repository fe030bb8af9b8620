import { passwordStamp } from '../secrets/stored-password.js'
import type { Tables } from './tables.js'

/**
 * A new password ends every session, as their stamps no longer match. When a handler has just
 * changed its own caller's password, this gives the session that it came through the new stamp.
 */
export async function spareCallerSession(
  { users, sessions }: Tables,
  id: string | undefined,
  newHashes: readonly string[],
): Promise<void> {
  const session = id === undefined ? null : await sessions.findUnique({ where: { id } })
  if (!session) return
  const user = await users.findUnique({ where: { id: session.userId }, select: { password: true } })
  if (!user?.password || !newHashes.includes(user.password)) return
  await sessions.updateMany({ where: { id }, data: { stamp: passwordStamp(user.password) } })
}
