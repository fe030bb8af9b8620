import { hasOtherWaysIn, passwordMethodsOf } from '../config/methods.js'
import type { AuthConfig, ValidationOptions, ValidationRule } from '../config/types.js'
import { AuthError } from '../errors.js'
import { isStorable, type Fields } from '../fields.js'
import { normalizeEmail } from './address.js'
import { defaultRules } from './default-rules.js'

export interface Write extends ValidationOptions {
  kind: 'create' | 'update'
  /** The login fields that this write cannot do without, when the caller knows them. */
  required?: readonly string[]
  /** Whether the model lets a user have no password. */
  isPasswordOptional?: boolean
  /** The user being updated, whose login methods decide which rules apply. */
  user?: Fields
}

const loginFields = ['username', 'email', 'password']

/** Runs the default rules, then the custom ones. The first that fails throws an `AuthError`. */
export async function validateUser(config: AuthConfig, data: Fields, write: Write): Promise<void> {
  const enabled = passwordMethodsOf(config)
  const used = enabled.filter(({ field }) => (data[field] ?? write.user?.[field]) != null)
  const methods = used.length > 0 ? used : enabled
  const required = write.required ?? requiredFields(config, write, used.length > 0)

  const { magicLink } = config.methods
  const names = [...enabled.map((method) => method.field), ...(magicLink ? ['email'] : [])]
  for (const field of [...names, 'password']) checkStorable(field, data[field])

  const skipsAll = write.skipDefaultValidations ?? config.skipDefaultValidations
  const strict = methods.filter(
    ({ options }) => !(write.skipDefaultValidations ?? options.skipDefaultValidations ?? skipsAll),
  )
  const rules = [
    ...strict.flatMap(({ field }) => defaultRules[field]),
    // With the `email` method on, that method's options decide.
    ...(magicLink && !config.methods.email && !skipsAll ? defaultRules.email : []),
    ...(strict.length > 0 ? defaultRules.password : []),
    ...(config.customValidations ?? []),
    ...methods.flatMap(({ options }) => options.customValidations ?? []),
    ...(write.customValidations ?? []),
  ]

  for (const rule of rules) {
    const field = rule.validates
    const value = data[field]
    if (value === undefined && write.kind === 'update') continue
    if (value == null && loginFields.includes(field) && !required.includes(field)) continue
    if (!(await passes(rule, value))) throw new AuthError(rule.message, field)
  }
}

/** With several ways in, a user need not have the fields of each. */
function requiredFields(config: AuthConfig, write: Write, hasName: boolean): string[] {
  if (hasOtherWaysIn(config)) return []
  const names = hasName ? [] : passwordMethodsOf(config).map(({ field }) => field)
  return write.isPasswordOptional ? names : [...names, 'password']
}

/** An address that someone has typed, in its stored form. It throws if it breaks a rule. */
export async function readAddress(
  config: AuthConfig,
  body: Fields,
  field: string,
): Promise<string> {
  const typed = body[field]
  if (typeof typed !== 'string') throw new AuthError(`${field} must be present`, field)
  const email = normalizeEmail(typed)
  await validateUser(config, { email }, { kind: 'update' }).catch((error: unknown) => {
    throw error instanceof AuthError ? new AuthError(error.message, field) : error
  })
  return email
}

/** These hold even with the defaults off, as a database could not index or keep the value. */
function checkStorable(field: string, value: unknown): void {
  if (value == null) return
  if (typeof value !== 'string') throw new AuthError(`${field} must be text`, field)
  if (field === 'password') return
  if (value.length > 256) throw new AuthError(`${field} must be at most 256 characters`, field)
  if (!isStorable(value)) throw new AuthError(`${field} contains an invalid character`, field)
}

async function passes(rule: ValidationRule, value: unknown): Promise<boolean> {
  try {
    return Boolean(await rule.validator(value as string))
  } catch (error) {
    // `(name) => name.length > 2` has simply failed when there is no name.
    if (value == null) return false
    throw error
  }
}
