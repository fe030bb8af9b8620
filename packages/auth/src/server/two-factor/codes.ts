import { randomBytes } from 'node:crypto'
import type { AuthContext } from '../context/context.js'
import type { Tables, TwoFactorRow } from '../database/tables.js'
import type { UserId } from '../fields.js'
import { textField, type Call } from '../http/call.js'
import type { Counter } from '../limits/counters.js'
import { clientCounter, countFailure } from '../limits/guesses.js'
import { digest } from '../secrets/random.js'
import { openSecret } from './stored-secret.js'
import { stepOf, toBase32 } from './totp.js'

const recoveryCodeCount = 10
const day = 24 * 60 * 60

/** 80 random bits each, which is too many to guess, even from their digests. */
export function createRecoveryCodes(userId: UserId): { shown: string[]; stored: string } {
  const codes = Array.from({ length: recoveryCodeCount }, () =>
    toBase32(randomBytes(10)).toLowerCase(),
  )
  return {
    shown: codes.map((code) => code.match(/.{4}/g)!.join('-')),
    stored: codes.map((code) => digest(`${userId}:${code}`)).join(' '),
  }
}

export function unusedRecoveryCodes(row: TwoFactorRow): string[] {
  return row.recoveryCodes.split(' ').filter(Boolean)
}

/**
 * Uses up the body's `code`, and is false if it is wrong. An enrolment is confirmed only by the
 * authenticator's code; after that, a recovery code will do.
 */
export async function spendCode(
  auth: AuthContext,
  { req, body }: Call,
  row: TwoFactorRow,
): Promise<boolean> {
  const code = textField(body, 'code').replaceAll(/[\s-]/g, '').toLowerCase()
  const isTotp = /^\d{6}$/.test(code)
  // Recovery codes count for the client alone, so that they work while a thief of the password has
  // used up the account's guesses.
  const counters = [clientCounter(auth, req), ...(isTotp ? accountCounters(auth, row.userId) : [])]
  const guess = async () =>
    (await (isTotp ? spendTotp(auth, row, code) : spendRecoveryCode(auth.tables, row, code))) ||
    undefined
  return (await auth.admit(() => countFailure(auth, counters, guess))) ?? false
}

/** They belong to no challenge, so neither a new login nor a reset brings new guesses. */
function accountCounters({ config }: AuthContext, userId: UserId): Counter[] {
  const { perAccount = 10, windowSeconds = 900 } = config.rateLimit ?? {}
  return [
    { id: digest(`two-factor:${userId}`), limit: perAccount, seconds: windowSeconds },
    { id: digest(`two-factor-day:${userId}`), limit: perAccount * 3, seconds: day },
  ]
}

async function spendTotp(auth: AuthContext, row: TwoFactorRow, code: string): Promise<boolean> {
  const step = stepOf(openSecret(auth, row), code)
  if (step === undefined) return false
  // The secret is in the condition, as a new enrolment may have replaced it meanwhile.
  const where = { userId: row.userId, secret: row.secret, lastStep: { lt: step } }
  const data = { lastStep: step, confirmedAt: row.confirmedAt ?? new Date() }
  return (await auth.tables.twoFactors.updateMany({ where, data })).count > 0
}

async function spendRecoveryCode(
  tables: Tables,
  row: TwoFactorRow,
  code: string,
): Promise<boolean> {
  const { userId, recoveryCodes } = row
  const [unused, given] = [unusedRecoveryCodes(row), digest(`${userId}:${code}`)]
  if (!row.confirmedAt || !unused.includes(given)) return false
  const data = { recoveryCodes: unused.filter((each) => each !== given).join(' ') }
  const { count } = await tables.twoFactors.updateMany({ where: { userId, recoveryCodes }, data })
  if (count > 0) return true
  // Another code was used at the same moment, or this one.
  const fresh = await tables.twoFactors.findUnique({ where: { userId } })
  return fresh !== null && spendRecoveryCode(tables, fresh, code)
}
