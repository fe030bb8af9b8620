import type { IncomingMessage } from 'node:http'
import type { Identity } from '@app/kit/server'
import type { AuthContext } from '../context/context.js'
import { publicUser } from '../database/public-user.js'
import type { ApiKeyRow } from '../database/tables.js'
import { createSecret, digest, isSecret } from '../secrets/random.js'
import { readBearer } from '../session/authenticate.js'
import { findCurrentUser, isSuspended } from '../user/find-user.js'

/** Tells a key from a session's secret, for us and for scanners of leaked secrets. */
const prefix = 'ak_'

/** Noting a use is a write, so it happens at most this often for a key. */
const useInterval = 60 * 1000

export function createApiKey(): { key: string; id: string; start: string } {
  const key = prefix + createSecret()
  return { key, id: digest(key), start: key.slice(0, prefix.length + 4) }
}

export function readApiKey(req: IncomingMessage): string | undefined {
  const bearer = readBearer(req)
  return bearer?.startsWith(prefix) && isSecret(bearer.slice(prefix.length)) ? bearer : undefined
}

export function scopesOf({ scopes }: ApiKeyRow): string[] | null {
  return scopes?.split(' ').filter(Boolean) ?? null
}

/** Reads the database every time, so that a revocation holds at once on every instance. */
export async function identifyApiKey(auth: AuthContext, key: string): Promise<Identity | null> {
  const { apiKeys } = auth.tables
  const id = digest(key)
  const row = await apiKeys.findUnique({ where: { id } })
  const now = new Date()
  if (!row || (row.expiresAt && row.expiresAt <= now)) return null
  const user = await findCurrentUser(auth, row.userId)
  if (!user || isSuspended(auth, user)) return null

  if (now.getTime() - (row.lastUsedAt?.getTime() ?? 0) > useInterval) {
    await apiKeys
      .updateMany({ where: { id, lastUsedAt: row.lastUsedAt }, data: { lastUsedAt: now } })
      .catch((error: unknown) => auth.log.warn('Could not note the use of an API key', { error }))
  }
  return { user: publicUser(user), session: id, apiKey: { id, scopes: scopesOf(row) } }
}
