import { HttpError } from '@app/operations/server'

function ensure(args: object, field: string, pattern: RegExp, rule: string): void {
  const value = (args as Record<string, unknown>)[field]
  if (typeof value === 'string' && pattern.test(value)) return
  throw new HttpError(422, 'Validation failed', { message: `${field} must ${rule}` })
}

export const ensureValidUsername = (args: object) => ensure(args, 'username', /./s, 'be present')
export const ensurePasswordIsPresent = (args: object) =>
  ensure(args, 'password', /./s, 'be present')
export const ensureTokenIsPresent = (args: object) => ensure(args, 'token', /./s, 'be present')

export function ensureValidEmail(args: object): void {
  ensure(args, 'email', /^[^\s@]+@[^\s@.]+(\.[^\s@.]+)+$/, 'be a valid email')
}

export function ensureValidPassword(args: object): void {
  ensure(args, 'password', /^.{8}/s, 'be at least 8 characters')
  ensure(args, 'password', /\d/, 'contain a number')
}
