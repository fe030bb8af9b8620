import { HttpError } from '@app/operations/server'
import type { SocialErrorCode } from '../client-config.js'

/**
 * A user's field broke a rule. It reaches the client as a 422 whose `data.field` names the field.
 *
 * @example
 * throw new AuthError('That name is reserved', 'username')
 */
export class AuthError extends HttpError<{ field?: string }> {
  constructor(message: string, field?: string) {
    // `issues` is the form that an operation's invalid input has, so one client handles both.
    const data = { field, issues: [{ path: field === undefined ? [] : [field], message }] }
    super(422, message, data)
    this.name = 'AuthError'
  }
}

/** The client should ask for the password, or for a new login, and try again. */
export function confirmationNeeded(hasPassword: boolean): HttpError {
  const message = hasPassword ? 'Enter your password to do this' : 'Log in again to do this'
  return new HttpError(403, message, { confirmWith: hasPassword ? 'password' : 'login' })
}

export function badLink(): HttpError {
  return new HttpError(400, 'This link is invalid, has expired or has already been used')
}

export class TooManyRequests extends HttpError {
  /** Seconds, for the `Retry-After` header. */
  readonly retryAfter: number

  constructor(retryAfter: number) {
    const minutes = Math.ceil(retryAfter / 60)
    const wait =
      minutes > 120
        ? `${Math.ceil(minutes / 60)} hours`
        : minutes > 1
          ? `${minutes} minutes`
          : 'a minute'
    super(429, `Too many attempts. Try again in ${wait}.`, { retryAfter })
    this.retryAfter = retryAfter
  }
}

/** The browser is told `code`. The message is for the log. */
export class SocialError extends Error {
  readonly code: SocialErrorCode

  constructor(code: SocialErrorCode, message: string) {
    super(message)
    this.code = code
  }
}
