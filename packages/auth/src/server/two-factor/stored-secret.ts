import type { AuthContext } from '../context/context.js'
import type { TwoFactorRow } from '../database/tables.js'
import type { UserId } from '../fields.js'
import { seal, sealPrefix, unseal } from '../secrets/seal.js'

const purpose = 'auth two-factor'

export function sealSecret(auth: AuthContext, userId: UserId, secret: Buffer): string {
  return seal(auth.keys(purpose)[0], secret.toString('hex'), String(userId))
}

export function openSecret(auth: AuthContext, { userId, secret }: TwoFactorRow): Buffer {
  const hex = unseal(auth.keys(purpose), secret, String(userId))
  if (hex !== undefined) return Buffer.from(hex, 'hex')
  throw new Error(
    `The second factor of user ${userId} was encrypted under another APP_SECRET. Put the old value back, after a comma: APP_SECRET=new,old. Recovery codes work meanwhile.`,
  )
}

/** Moves every secret to the newest value of `APP_SECRET`, so that the older ones can be dropped. */
export async function resealSecrets(auth: AuthContext): Promise<void> {
  const { twoFactors } = auth.tables
  let moved = 0
  for (const older of auth.keys(purpose).slice(1)) {
    const where = { secret: { startsWith: sealPrefix(older) } }
    if (older.equals(auth.keys(purpose)[0])) continue
    for (let rows; (rows = await twoFactors.findMany({ where, take: 100 })).length > 0;) {
      for (const row of rows) {
        const data = { secret: sealSecret(auth, row.userId, openSecret(auth, row)) }
        await twoFactors.updateMany({ where: { userId: row.userId, secret: row.secret }, data })
      }
      moved += rows.length
    }
  }
  if (auth.keys(purpose).length > 1) {
    auth.log.info('Every second factor is now encrypted under the newest APP_SECRET', { moved })
  }
}
