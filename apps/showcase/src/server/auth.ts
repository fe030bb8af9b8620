import { defineAdditionalSignupFields, defineAuth, type GetUserFieldsFn } from '@app/auth/server'
import type { z } from 'zod'
import { routes } from '../routes'
import { role, username } from './fields'

// Until they choose a name on /welcome, a social user has a random one.
const getUserFieldsFn: GetUserFieldsFn = (_context, { profile }) => ({
  email: profile.emails[0]?.value,
})

const social = { getUserFieldsFn, optional: true }

export const auth = defineAuth({
  userEntity: 'User',
  externalAuthEntity: 'SocialLogin',
  methods: {
    email: {
      emailVerification: { clientRoute: routes.VerifyRoute },
      passwordReset: { clientRoute: routes.ResetRoute },
    },
    magicLink: { clientRoute: routes.MagicRoute },
    passkey: {},
    apple: social,
    google: social,
    gitHub: social,
    oidc: { sso: { ...social, label: 'SSO' } },
  },
  signup: {
    additionalFields: defineAdditionalSignupFields({
      username: (data) => parse(username, data.username),
      role: (data) => parse(role, data.role),
      isSignupComplete: () => true,
    }),
  },
  twoFactor: {},
  apiKeys: { scopes: ['cards:list', 'cards:read'] },
  suspension: true,
  requireRecentLogin: true,
  onAuthFailedRedirectTo: '/login',
  onAuthSucceededRedirectTo: '/board',
})

/** The signup form shows the message of what is thrown. */
function parse<Value>(schema: z.ZodType<Value>, input: unknown): Value {
  const result = schema.safeParse(input)
  if (!result.success) throw new Error(result.error.issues[0]?.message)
  return result.data
}
