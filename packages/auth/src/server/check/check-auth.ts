import { isRecord, type Problem } from '@app/kit'
import type { AppFacts, Schema } from '@app/kit/server'
import { passwordMethodsOf, redirectsOf, socialIdsOf } from '../config/methods.js'
import type { AuthConfig } from '../config/types.js'
import { pathOf } from '../email/send-link.js'
import { listProviders } from '../oauth/providers/list.js'
import { checkSettings } from '../oauth/providers/load.js'
import { withoutUnsetProviders } from '../oauth/providers/optional.js'
import { checkOptions } from './check-options.js'
import { checkSchema } from './check-schema.js'

export function checkAuth(
  config: AuthConfig,
  app: { schema: Schema; routePaths?: readonly string[] },
): Problem[] {
  const malformed = checkOptions(config)
  if (malformed.length > 0) return malformed
  return [
    ...checkMethods(config),
    ...checkReservedFields(config),
    ...checkPaths(config, app.routePaths),
    ...checkSchema(config, app.schema),
  ]
}

export function checkEnvironment(config: AuthConfig, app: AppFacts): Problem[] {
  const { methods } = withoutUnsetProviders(config, app.env)
  // What a configFn supplies is known only once it has run, so those are checked as auth starts.
  const providers = listProviders(methods).filter(({ method }) => !method.configFn)
  return [
    ...(app.mode === 'production' ? checkSender(config, app.emailSender) : []),
    ...providers.flatMap((spec) => checkSettings(spec, app)),
  ]
}

export function checkSender(config: AuthConfig, sender: unknown): Problem[] {
  if (!config.methods.email || (isRecord(sender) && sender.canDeliver !== false)) return []
  return [
    {
      message: 'Email login is on, but no `emailSender` can deliver its links.',
      fix: "Pass `emailSender: createEmailSender({ provider: smtp(), defaultFrom })`, with `smtp` from '@app/email/smtp' or another real provider.",
    },
  ]
}

function checkMethods(config: AuthConfig): Problem[] {
  const ids = socialIdsOf(config)
  const problems: Problem[] = []
  if (ids.length + passwordMethodsOf(config).length === 0) {
    const fix = 'Add one, such as `methods: { usernameAndPassword: {} }`.'
    problems.push({ message: 'Auth has no login method.', fix })
  }
  if (ids.length > 0 && !config.externalAuthEntity) {
    problems.push({
      message: 'Social login needs a model that links users to providers.',
      fix: "Add `externalAuthEntity: 'SocialLogin'` to defineAuth(). The next start prints the model.",
    })
  }
  ids.forEach((id, index) => {
    const isTaken = ['username', 'email', 'sessions', ...ids.slice(0, index)].includes(id)
    if (!isTaken && /^[a-z][a-z\d-]*$/.test(id)) return
    problems.push({
      message: `The provider id "${id}" ${isTaken ? 'is already in use' : 'cannot be part of a URL'}.`,
      fix: 'Choose another, of lower-case letters, digits and hyphens.',
    })
  })
  return problems
}

function checkReservedFields(config: AuthConfig): Problem[] {
  const managed = ['password', 'isEmailVerified', 'emailVerificationSentAt', 'passwordResetSentAt']
  const problems = Object.keys(config.signup?.additionalFields ?? {})
    .filter((name) => managed.includes(name))
    .map((name) => ({
      message: `\`signup.additionalFields\` cannot set \`${name}\`, which auth manages.`,
      fix: 'Remove it.',
    }))
  if (config.privateFields?.includes('id')) {
    const message = '`privateFields` cannot hide `id`, by which handlers know the user.'
    problems.push({ message, fix: 'Remove it.' })
  }
  return problems
}

function checkPaths(config: AuthConfig, routePaths?: readonly string[]): Problem[] {
  const problems = Object.entries(redirectsOf(config))
    .filter(([, path]) => !/^\/(?!\/)/.test(path))
    .map(([option, path]) => ({
      message: `\`auth.${option}\` is "${path}", which is not a path of this app.`,
      fix: 'Start it with one slash, as in "/login".',
    }))

  for (const flow of ['emailVerification', 'passwordReset'] as const) {
    if (!config.methods.email) break
    const path = pathOf(config.methods.email[flow].clientRoute)
    if (/^\/[^:*?#]*$/.test(path) && (routePaths?.includes(path) ?? true)) continue
    problems.push({
      message: `\`auth.methods.email.${flow}.clientRoute\` is "${path}", which is not a page that a link can open.`,
      fix: 'Give a route from `routes` whose path has no parameters.',
    })
  }
  return problems
}
