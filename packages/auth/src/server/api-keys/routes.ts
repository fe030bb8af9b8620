import { isStringList } from '@app/kit'
import { HttpError } from '@app/operations/server'
import type { AccountInfo, ApiKeyInfo } from '../../client-config.js'
import type { ApiKeyOptions } from '../config/types.js'
import type { AuthContext } from '../context/context.js'
import { AuthError } from '../errors.js'
import { idField, nameField, type Routes } from '../http/call.js'
import { requireLogin } from '../session/authenticate.js'
import { requireRecentLogin, whileLoggedIn } from '../session/confirm.js'
import { createApiKey, scopesOf } from './keys.js'

const maxKeys = 100
const maxDays = 3650
const day = 24 * 60 * 60 * 1000
const fields = ['name', 'scopes', 'expiresInDays', 'password']

/** What a new key may be given. */
export function apiKeyChoices({
  scopes = [],
  expiresInDays = 90,
}: ApiKeyOptions): NonNullable<AccountInfo['apiKeys']> {
  return { scopes, expiresInDays }
}

export function apiKeyRoutes(auth: AuthContext, options: ApiKeyOptions): Routes {
  const { apiKeys } = auth.tables
  const choices = apiKeyChoices(options)
  return {
    async 'GET /auth/api-keys'(call): Promise<ApiKeyInfo[]> {
      const { user } = await requireLogin(auth, call)
      const rows = await apiKeys.findMany({
        where: { userId: user.id },
        orderBy: { createdAt: 'desc' },
      })
      return rows.map((row) => {
        const { id, name, start, createdAt, expiresAt, lastUsedAt } = row
        return { id, name, start, scopes: scopesOf(row), createdAt, expiresAt, lastUsedAt }
      })
    },

    async 'POST /auth/api-keys/create'(call) {
      const login = await requireRecentLogin(auth, call)
      const { body } = call
      // A misspelt limit would make a key that can do more than its owner meant.
      const unknown = Object.keys(body).find((name) => !fields.includes(name))
      if (unknown !== undefined) {
        throw new AuthError(
          `A key has no ${unknown.slice(0, 40)}. It takes name, scopes and expiresInDays.`,
        )
      }
      const { key, id, start } = createApiKey()
      const userId = login.user.id
      const data = {
        id,
        userId,
        start,
        name: nameField(body),
        scopes: readScopes(body.scopes, choices.scopes),
        expiresAt: readExpiry(
          body.expiresInDays === undefined ? choices.expiresInDays : body.expiresInDays,
        ),
      }
      await whileLoggedIn(auth, login, async (tables) => {
        if ((await tables.apiKeys.count({ where: { userId } })) >= maxKeys) {
          throw new AuthError(`You have ${maxKeys} keys, which is the most. Revoke one first.`)
        }
        await tables.apiKeys.create({ data })
      })
      return { id, key }
    },

    // A session is enough: nothing should slow down the revocation of a leaked key.
    async 'POST /auth/api-keys/revoke'(call) {
      const { user } = await requireLogin(auth, call)
      const { count } = await apiKeys.deleteMany({
        where: { id: idField(call.body), userId: user.id },
      })
      if (count === 0) throw new HttpError(404, 'You have no such key')
    },
  }
}

function readScopes(scopes: unknown, known: readonly string[]): string | null {
  if (scopes == null) return null
  if (isStringList(scopes) && scopes.length > 0 && scopes.every((scope) => known.includes(scope))) {
    return [...new Set(scopes)].join(' ')
  }
  const message =
    known.length > 0
      ? `scopes must list one or more of ${known.join(', ')}`
      : 'This app has no scopes'
  throw new AuthError(message, 'scopes')
}

function readExpiry(days: unknown): Date | null {
  if (days === null) return null
  if (typeof days === 'number' && days > 0 && days <= maxDays)
    return new Date(Date.now() + days * day)
  throw new AuthError(
    `expiresInDays must be above 0 and at most ${maxDays}, or null`,
    'expiresInDays',
  )
}
