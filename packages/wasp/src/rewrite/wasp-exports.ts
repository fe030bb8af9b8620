// Where the exports of `@wasp/...` (0.7 to 0.11) and `wasp/...` (0.12 on) went. Wasp moved most of
// them between modules but seldom renamed one, so they are known here by name.
import type { Module } from '../emit/conversion.js'

export interface Export {
  module: Module
  name: string
  isType?: boolean
}

function from(module: Module, values: string, types = ''): [string, Export][] {
  const entries = (names: string, isType: boolean) =>
    (names.match(/\S+/g) ?? []).map((entry): [string, Export] => {
      const [old, name = old] = entry.split(':') as [string, string?]
      return [old, { module, name, isType }]
    })
  return [...entries(values, false), ...entries(types, true)]
}

/** `old:new` is a rename. */
export const knownExports: ReadonlyMap<string, Export> = new Map([
  ...from('@app/operations', 'useQuery useAction', 'OptimisticUpdateDefinition'),
  ...from('@app/operations/server', 'HttpError'),
  ...from('@app/operations/testing', 'renderInContext'),
  ...from('@app/router', 'Link NavLink'),
  ...from({ compat: 'types' }, '', 'Routes'),
  ...from('@app/core', '', 'DbSeedFn'),
  ...from(
    '@app/core/server',
    'prisma',
    'ServerSetupFn MiddlewareConfigFn:MiddlewareFn MiddlewareConfig:MiddlewareMap',
  ),
  ...from('express', '', 'Application Express Request Response'),
  ...from('node:http', '', 'Server'),
  ...from('@app/email', '', 'Email EmailSender'),
  ...from(
    '@app/auth',
    'useAuth login signup logout verifyEmail requestPasswordReset resetPassword',
  ),
  ...from(
    '@app/auth/ui',
    `LoginForm SignupForm VerifyEmailForm ForgotPasswordForm ResetPasswordForm
    FormItemGroup FormLabel FormInput FormTextarea FormError`,
    'CustomizationOptions:LoginFormProps AdditionalSignupField:AdditionalField',
  ),
  ...from(
    '@app/auth/server',
    `AuthError defineAdditionalSignupFields
    defineUserSignupFields:defineAdditionalSignupFields`,
    `AuthUser SanitizedUser:AuthUser GetUserFieldsFn GetVerificationEmailContentFn
    GetPasswordResetEmailContentFn OnBeforeSignupHook OnAfterSignupHook OnBeforeLoginHook
    OnAfterLoginHook OnAfterEmailVerifiedHook OnBeforeOAuthRedirectHook`,
  ),
  ...from({ compat: 'hook-types' }, '', 'OAuthData'),
  ...from(
    '@app/realtime',
    'useSocket useSocketListener',
    'ServerToClientPayload ClientToServerPayload',
  ),
  ...from({ compat: 'socket-types' }, '', 'WebSocketDefinition WaspSocketData'),
  ...from({ compat: 'submit-button' }, 'SubmitButton'),
  ...from({ compat: 'api' }, 'api handleApiError'),
  ...from({ compat: 'session' }, 'getSessionId getAuthToken:getSessionId getMe'),
  ...from({ compat: 'own-login' }, 'initSession setSessionId:initSession'),
  ...from({ compat: 'utils' }, 'errorMessage sleep'),
  ...from({ compat: 'user' }, 'getUsername getEmail getFirstProviderUserId findUserIdentity'),
  ...from({ compat: 'prisma-errors.server' }, 'isPrismaError prismaErrorToHttpError'),
  ...from({ compat: 'query-client' }, 'configureQueryClient queryClientInitialized'),
  ...from(
    { compat: 'validation.server' },
    `ensureValidEmail ensureValidUsername ensureValidPassword ensurePasswordIsPresent
    ensureTokenIsPresent`,
  ),
])

/** These came with `AuthIdentity`, in 0.12. A `verifyPassword` from before then is another function. */
export const identityExports: ReadonlyMap<string, Export> = new Map([
  ...from(
    { compat: 'identity.server' },
    `createProviderId createUser findAuthIdentity updateAuthIdentityProviderData verifyPassword
    sanitizeAndSerializeProviderData deserializeAndSanitizeProviderData getProviderData
    getProviderDataWithPassword`,
    'ProviderId ProviderName EmailProviderData:ProviderData UsernameProviderData:ProviderData',
  ),
  ...from(
    { compat: 'own-login.server' },
    `createSession findAuthWithUserBy tokenStore getRedirectUriForOneTimeCode
    handleOAuthErrorAndGetRedirectUri`,
  ),
])

/** The name that a module's default export goes by, where it is not the module's own. */
export const defaultNames: ReadonlyMap<string, string> = new Map([
  ['dbClient', 'prisma'],
  ['Login', 'LoginForm'],
  ['Signup', 'SignupForm'],
  ['VerifyEmail', 'VerifyEmailForm'],
  ['ForgotPassword', 'ForgotPasswordForm'],
  ['ResetPassword', 'ResetPasswordForm'],
])

const advice: [names: RegExp, advice: string][] = [
  [
    /^(createNewUser|hashPassword)$/,
    'Login names and passwords are fields of the user: `prisma.user.create({ data: { username, password } })` hashes the password.',
  ],
  [
    /ProviderData|Identity|^Auth$/,
    "Read and write the user's own fields (`email`, `password`, `isEmailVerified`) and `externalAuthAssociations`.",
  ],
  [
    /^(create\w+Link|send\w+Email|isEmailResendAllowed)$/,
    'Auth sends these mails itself, from `signup()` and `requestPasswordReset()`.',
  ],
  [
    /[sS]ession|AuthToken|JWT/,
    'The session travels in an HttpOnly cookie, which auth sets and reads itself. `getAccounts().logIn()` opens one.',
  ],
  [/^mockServer$/, 'Use `mockQuery` and `mockAction` from @app/operations/testing.'],
  [/^verifyPassword$/, '`verifyPassword` from @app/auth/server gives true or false.'],
]

export function adviceOn(name: string): string {
  return advice.find(([names]) => names.test(name))?.[1] ?? 'Remove it, or write your own.'
}
