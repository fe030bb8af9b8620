import type { TwoFactorEnrollment } from '../client-config.js'
import { completeLogin, type LoginOptions } from './login.js'
import { post, type Confirmation } from './request.js'

/**
 * Begins to set up an authenticator app. Nothing changes until `confirmTwoFactor`.
 *
 * @example
 * const { qrCode, recoveryCodes } = await enrollTwoFactor({ password })
 */
export function enrollTwoFactor({ password }: Confirmation = {}): Promise<TwoFactorEnrollment> {
  return post('two-factor/enroll', { password })
}

/**
 * Turns the second factor on, given a code from the app, and ends the user's other sessions.
 *
 * @example
 * await confirmTwoFactor({ code: '123456' })
 */
export async function confirmTwoFactor({ code }: { code: string }): Promise<void> {
  await post('two-factor/confirm', { code })
}

/**
 * Ends a login that asked for the second factor. `code` may be a recovery code. A wrong one rejects
 * with a 401, and an expired challenge with a 400.
 *
 * @example
 * await verifyTwoFactor({ challenge: error.challenge, code })
 */
export async function verifyTwoFactor(
  { challenge, code }: { challenge: string; code: string },
  options?: LoginOptions,
): Promise<void> {
  await completeLogin(await post('two-factor/verify', { challenge, code }), options)
}

/**
 * Replaces the recovery codes, and gives the new ones.
 *
 * @example
 * const codes = await renewRecoveryCodes({ password })
 */
export async function renewRecoveryCodes({ password }: Confirmation = {}): Promise<string[]> {
  const answer = await post<{ recoveryCodes: string[] }>('two-factor/recovery-codes', { password })
  return answer.recoveryCodes
}

/**
 * Turns the second factor off.
 *
 * @example
 * await disableTwoFactor({ password })
 */
export async function disableTwoFactor({ password }: Confirmation = {}): Promise<void> {
  await post('two-factor/disable', { password })
}
