import { userError } from '../user-error.js'

export const LOCK_TIMEOUT_MS = 10 * 60_000

export function lockTimeoutError(): Error {
  return userError(
    `Another process has kept the database locked for ${LOCK_TIMEOUT_MS / 60_000} minutes. ` +
      'Let it finish, or stop it, then try again.',
  )
}
