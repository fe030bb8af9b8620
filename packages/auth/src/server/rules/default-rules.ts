import type { ValidationRule } from '../config/types.js'

// Stricter than RFC 5322: quotes, commas and brackets could make one address read as several.
const localPart = String.raw`[^\s\p{C}"(),:;<>@[\]\\]{1,64}`
// `normalizeEmail` has turned a domain in any script into ASCII, if it has such a form.
const label = String.raw`[a-z\d](?:[a-z\d-]{0,61}[a-z\d])?`
const emailPattern = new RegExp(String.raw`^${localPart}@(?:${label}\.)+${label}$`, 'u')

const length = (text: string): number => Array.from(text.slice(0, 1024)).length

type Check = [message: string, validator: (value: string) => boolean]

const rules = (validates: string, ...checks: Check[]): ValidationRule[] =>
  checks.map(([message, validator]) => ({ validates, message, validator }))

export const defaultRules = {
  username: rules('username', ['username must be present', (name) => Boolean(name?.trim())]),
  email: rules(
    'email',
    ['email must be present', Boolean],
    ['email must be a valid email', (email) => email.length <= 254 && emailPattern.test(email)],
  ),
  password: rules(
    'password',
    ['password must be present', Boolean],
    ['password must be at least 8 characters', (password) => length(password) >= 8],
    ['password must be at most 256 characters', (password) => length(password) <= 256],
    ['password must contain a number', (password) => /\d/.test(password)],
  ),
}
