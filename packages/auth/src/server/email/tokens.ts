import { HttpError } from '@app/operations/server'
import type { AuthContext } from '../context.js'
import type { Fields, Tables, UserRow } from '../database/tables.js'
import { trusted } from '../database/write-options.js'
import { passwordStamp } from '../password/stored-password.js'
import { createSecret, digest, isSecret } from '../secret.js'

export type Purpose = 'verify-email' | 'reset-password'

const lifetime = 30 * 60 * 1000

/** Changes with the password and with the address: a link proves only the address it went to. */
export function accountStamp(user: UserRow): string {
  return digest(`${passwordStamp(user.password)}:${user.email}`)
}

export async function issueToken(tables: Tables, user: UserRow, purpose: Purpose): Promise<string> {
  const token = createSecret()
  const expiresAt = new Date(Date.now() + lifetime)
  await tables.tokens.create({
    data: { id: digest(token), purpose, userId: user.id, stamp: accountStamp(user), expiresAt },
  })
  return token
}

export interface ValidToken {
  user: UserRow
  /** Uses the token up, and writes `data` to its user. Run it in a transaction. */
  redeem(tables: Tables, data: Fields): Promise<void>
}

/** Checks a token without using it up, so that a refused password does not cost the link. */
export async function checkToken(
  auth: AuthContext,
  token: unknown,
  purpose: Purpose,
): Promise<ValidToken> {
  if (!isSecret(token)) throw badToken()
  const where = { id: digest(token), purpose, expiresAt: { gt: new Date() } }
  const row = await auth.tables.tokens.findFirst({ where })
  const user = row && (await auth.tables.users.findUnique({ where: { id: row.userId } }))
  if (!user || accountStamp(user) !== row.stamp) throw badToken()

  return {
    user,
    async redeem({ users, tokens }, data) {
      const unchanged = { id: user.id, email: user.email, password: user.password }
      const updated = await users.updateMany({ where: unchanged, data, ...trusted })
      const used = await tokens.deleteMany({ where })
      if (updated.count === 0 || used.count === 0) throw badToken()
    },
  }
}

function badToken(): HttpError {
  return new HttpError(400, 'This link is invalid, has expired or has already been used')
}
