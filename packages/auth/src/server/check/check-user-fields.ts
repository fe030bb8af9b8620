import { nearest, type Problem } from '@app/kit'
import type { SchemaModel } from '@app/kit/server'
import { passwordMethodsOf } from '../config/methods.js'
import type { AuthConfig } from '../config/types.js'

/** Fields that the config mentions must exist, or a typo in `privateFields` would expose one. */
export function checkNamedFields(config: AuthConfig, user: SchemaModel): Problem[] {
  const names = user.fields.map(({ name }) => name)
  const rules = [config, ...passwordMethodsOf(config).map(({ options }) => options)].flatMap(
    (options) => options.customValidations ?? [],
  )
  const mentions = {
    privateFields: config.privateFields ?? [],
    'signup.additionalFields': Object.keys(config.signup?.additionalFields ?? {}),
    customValidations: rules.map((rule) => rule.validates),
  }
  return Object.entries(mentions).flatMap(([option, fields]) =>
    fields
      .filter((name) => !names.includes(name))
      .map((name) => {
        const similar = nearest(String(name), names)
        return {
          message: `Auth's \`${option}\` names \`${name}\`, which is not a field of model ${user.name} (schema.prisma:${user.line}).`,
          fix: similar ? `Did you mean \`${similar}\`?` : 'Add the field, or remove the mention.',
        }
      }),
  )
}

/** Each signup must be able to fill every required field. */
export function checkSignup(config: AuthConfig, user: SchemaModel): Problem[] {
  const extra = Object.keys(config.signup?.additionalFields ?? {})
  // An extra field that is a relation fills its foreign key.
  if (user.fields.some(({ name, kind }) => kind === 'relation' && extra.includes(name))) return []
  const own = [
    'id',
    'password',
    'isEmailVerified',
    'emailVerificationSentAt',
    'passwordResetSentAt',
  ]

  const ways = passwordMethodsOf(config).map(({ field }) => ({
    by: String(field),
    fills: [String(field)],
  }))
  if (config.methods.magicLink) ways.push({ by: 'magic link', fills: ['email', 'username'] })

  return ways.flatMap(({ by, fills }) =>
    user.fields
      .filter((field) => field.isRequired && !field.hasDefault && !field.isList)
      .filter(
        ({ name, kind }) => kind !== 'relation' && ![...fills, ...own, ...extra].includes(name),
      )
      .map(({ name, type, line }) => ({
        message: `A signup by ${by} has no value for the required field \`${name}\` of model ${user.name} (schema.prisma:${line}).`,
        fix: `Make it optional (${type}?), give it a @default, or fill it in \`signup.additionalFields\`.`,
      })),
  )
}
