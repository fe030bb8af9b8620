import { isRecord, type Problem } from '@app/kit'
import type { AppFacts, Schema } from '@app/kit/server'
import {
  hasOtherWaysIn,
  passwordMethodsOf,
  pathOf,
  redirectsOf,
  socialIdsOf,
  usesEmail,
} from '../config/methods.js'
import type { AuthConfig } from '../config/types.js'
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
  if (!usesEmail(config) || (isRecord(sender) && sender.canDeliver !== false)) return []
  const userOfMail = config.methods.email ? 'Email login' : 'Login by magic link'
  return [
    {
      message: `${userOfMail} is on, but no \`emailSender\` can deliver its links.`,
      fix: "Pass `emailSender: createEmailSender({ provider: smtp(), defaultFrom })`, with `smtp` from '@app/email/smtp' or another real provider.",
    },
  ]
}

function checkMethods(config: AuthConfig): Problem[] {
  const ids = socialIdsOf(config)
  const problems: Problem[] = []
  const { magicLink, passkey, custom = {} } = config.methods
  // A passkey is added to an account, so it cannot be the only method.
  if (passwordMethodsOf(config).length === 0 && !hasOtherWaysIn(config)) {
    const fix = 'Add one, such as `methods: { usernameAndPassword: {} }`.'
    problems.push({
      message: `Auth has no login method${passkey ? ' by which to sign up' : ''}.`,
      fix,
    })
  }
  if (ids.length > 0 && !config.externalAuthEntity) {
    problems.push({
      message: 'Social login needs a model that links users to providers.',
      fix: "Add `externalAuthEntity: 'SocialLogin'` to defineAuth(). The next start prints the model.",
    })
  }
  if (config.withSocialLogins && !config.externalAuthEntity) {
    problems.push({
      message: '`withSocialLogins` needs `externalAuthEntity`.',
      fix: 'Add that, or remove this.',
    })
  }
  if (config.account && config.account.changeEmail && !usesEmail(config)) {
    problems.push({
      message: '`account.changeEmail` needs the method `email` or `magicLink`.',
      fix: 'Add one, or remove this.',
    })
  }
  const builtIn = [
    'username',
    'email',
    'sessions',
    ...(passkey ? ['passkey'] : []),
    ...(magicLink ? ['magic-link'] : []),
  ]
  const names = [...ids, ...Object.keys(custom)]
  names.forEach((id, index) => {
    const isTaken = [...builtIn, ...names.slice(0, index)].includes(id)
    if (!isTaken && /^[a-z][a-z\d-]*$/.test(id)) return
    problems.push({
      message: `The ${index < ids.length ? 'provider id' : 'method name'} "${id}" ${isTaken ? 'is already in use' : 'cannot be part of a URL'}.`,
      fix: 'Choose another, of lower-case letters, digits and hyphens.',
    })
  })
  return problems
}

function checkReservedFields(config: AuthConfig): Problem[] {
  const managed = [
    'password',
    'isEmailVerified',
    'emailVerificationSentAt',
    'passwordResetSentAt',
    ...(config.suspension ? ['suspendedAt'] : []),
  ]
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

  const { email, magicLink } = config.methods
  const flows = {
    'email.emailVerification': email?.emailVerification,
    'email.passwordReset': email?.passwordReset,
    magicLink,
  }
  for (const [name, flow] of Object.entries(flows)) {
    if (!flow) continue
    const path = pathOf(flow.clientRoute)
    if (/^\/[^:*?#]*$/.test(path) && (routePaths?.includes(path) ?? true)) continue
    problems.push({
      message: `\`auth.methods.${name}.clientRoute\` is "${path}", which is not a page that a link can open.`,
      fix: 'Give a route from `routes` whose path has no parameters.',
    })
  }
  return problems
}
