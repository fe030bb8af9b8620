import { HttpError } from '@app/operations/server'
import type { AuthContext } from '../context/context.js'
import type { Tables, UserRow } from '../database/tables.js'
import { trusted } from '../database/write-options.js'
import type { Fields } from '../fields.js'
import { createSecret, digest, isSecret } from '../secrets/random.js'
import { accountStamp } from '../secrets/stored-password.js'

export type Purpose = 'verify-email' | 'reset-password'

const lifetime = 30 * 60 * 1000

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
  /**
   * Uses the token up, and writes `data` to its user, whose address then counts as verified. True
   * if it did not before. Run it in a transaction.
   */
  redeem(tables: Tables, data?: Fields): Promise<boolean>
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
      const write = async (condition: Fields): Promise<boolean> => {
        const update = { where: condition, data: { ...data, isEmailVerified: true }, ...trusted }
        return (await users.updateMany(update)).count > 0
      }
      const { isEmailVerified } = user
      const isFirst = !isEmailVerified && (await write({ ...unchanged, isEmailVerified }))
      const isWritten = isFirst || (await write(unchanged))
      const used = await tokens.deleteMany({ where })
      if (!isWritten || used.count === 0) throw badToken()
      return isFirst
    },
  }
}

function badToken(): HttpError {
  return new HttpError(400, 'This link is invalid, has expired or has already been used')
}
