import type { IncomingMessage } from 'node:http'
import type { AuthContext } from '../context/context.js'
import { runAfterHook } from '../context/hooks.js'
import { publicUser } from '../database/public-user.js'
import type { Tables, UserRow } from '../database/tables.js'
import { removeUnprovedLinks } from './unproved-links.js'

/**
 * Call it when an address is first proved by someone who did not give the account's password.
 * Whoever made the account may have been a stranger, and must keep no way in. A second factor
 * stays: otherwise a mailbox alone would be enough to get past it.
 */
export async function reclaim(auth: AuthContext, tables: Tables, user: UserRow): Promise<void> {
  const { externalAuthEntity, methods, apiKeys } = auth.config
  const where = { userId: user.id }
  if (externalAuthEntity) await removeUnprovedLinks(tables, user)
  if (methods.passkey) await tables.passkeys.deleteMany({ where })
  if (apiKeys) await tables.apiKeys.deleteMany({ where })
}

/** Ends the user's sessions, mailed links and logins that wait for a second factor. */
export async function endSessionsAndLinks(
  { sessions, tokens }: Tables,
  user: UserRow,
): Promise<void> {
  const where = { userId: user.id }
  await sessions.deleteMany({ where })
  await tokens.deleteMany({ where })
}

export async function announceVerified(
  auth: AuthContext,
  req: IncomingMessage,
  before: UserRow,
): Promise<void> {
  const user = publicUser({ ...before, isEmailVerified: true })
  await runAfterHook(auth, 'onAfterEmailVerified', { email: before.email!, user, req })
}
