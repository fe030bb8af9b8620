import type { IncomingMessage } from 'node:http'
import type { AppPrisma, AuthHooks } from './hooks.js'
import type { SocialMethods } from './social.js'

/** A rule for one field of the user. It runs on create, and on update when the field is present. */
export interface ValidationRule {
  /** The field's name. */
  validates: string
  message: string
  // A method, so that a validator of a field that is no string may declare its own type.
  validator(value: string): unknown
}

export interface ValidationOptions {
  skipDefaultValidations?: boolean
  /** These run after the default rules. */
  customValidations?: readonly ValidationRule[]
}

/** For each extra field of a new user, a function from the signup's body to its value. */
export type AdditionalSignupFields = Readonly<
  Record<string, (data: Readonly<Record<string, unknown>>) => unknown>
>

export type EmailContent = { subject: string } & (
  { text: string; html?: string } | { text?: string; html: string }
)

export type GetVerificationEmailContentFn = (params: {
  verificationLink: string
}) => EmailContent | Promise<EmailContent>

export type GetPasswordResetEmailContentFn = (params: {
  passwordResetLink: string
}) => EmailContent | Promise<EmailContent>

export type GetMagicLinkEmailContentFn = (params: {
  magicLink: string
}) => EmailContent | Promise<EmailContent>

/** The three mails of a change of address: the link to the new one, and two notices to the old. */
export type GetEmailChangeContentFn = (
  params: { newEmail: string } & ({ step: 'confirm'; link: string } | { step: 'asked' | 'done' }),
) => EmailContent | undefined | Promise<EmailContent | undefined>

/** A route from `routes`, or its path. */
export type ClientRoute = { readonly path: string } | string

export interface EmailMethod extends ValidationOptions {
  /** The default is the sender's `defaultFrom`. */
  fromField?: { name?: string; email: string }
  emailVerification: { clientRoute: ClientRoute; getEmailContentFn?: GetVerificationEmailContentFn }
  passwordReset: { clientRoute: ClientRoute; getEmailContentFn?: GetPasswordResetEmailContentFn }
  allowUnverifiedLogin?: boolean
}

export interface MagicLinkMethod {
  /** The page that has `MagicLinkForm`. */
  clientRoute: ClientRoute
  /** The default is that of the `email` method, or else the sender's `defaultFrom`. */
  fromField?: { name?: string; email: string }
  getEmailContentFn?: GetMagicLinkEmailContentFn
  /** `false` mails nothing to an address that has no account. */
  allowSignup?: boolean
}

export interface PasskeyMethod {
  /** The domain that passkeys are bound to: `APP_URL`'s host (the default), or a parent of it. */
  domain?: string
}

/** A way in of the app's own, served at `POST /auth/<name>/login`. */
export interface CustomMethod {
  /** The user whom this request proves to be, or null. Check the types of the body's fields. */
  identify(params: {
    body: Readonly<Record<string, unknown>>
    prisma: AppPrisma
    req: IncomingMessage
  }): Identified | Promise<Identified>
  /** The field of the body that names the account, so that failures count against it too. */
  accountField?: string
}

type Identified = { id: string | number } | null | undefined

export interface AuthMethods extends SocialMethods {
  usernameAndPassword?: ValidationOptions
  email?: EmailMethod
  magicLink?: MagicLinkMethod
  passkey?: PasskeyMethod
  /** The app's own methods, by name. */
  custom?: Record<string, CustomMethod>
}

export interface TwoFactorOptions {
  /** The name that authenticator apps show. The default is the app's title. */
  issuer?: string
}

export interface ApiKeyOptions {
  /** The scopes to which a key may be limited. */
  scopes?: readonly string[]
  /** How long a key lasts unless its maker says. The default is 90, and null is for ever. */
  expiresInDays?: number | null
}

export interface AccountOptions {
  /** The default is true, if a method goes by email. */
  changeEmail?: boolean
  /** The default is true. */
  delete?: boolean
  /** Replaces the mails of a change of address. Give undefined to keep one as it is. */
  getEmailContentFn?: GetEmailChangeContentFn
}

export interface RateLimitOptions {
  /** Failed logins for one account in a window. The default is 10. */
  perAccount?: number
  /** Failed logins from one client address in a window. The default is 100. */
  perAddress?: number
  /** The default is 900. */
  windowSeconds?: number
  /** Requests for mail, such as signups and resets, from one client address in a day. The default is 1,000. */
  mailsPerDay?: number
  /** Username signups from one client address in a day. The default is 1,000. */
  usernameSignupsPerDay?: number
}

export interface AuthConfig extends AuthHooks, ValidationOptions {
  /** The model that holds users. */
  userEntity: string
  /** The model that links users to social providers. */
  externalAuthEntity?: string
  methods: AuthMethods
  /** The login page. The default is `/login`. */
  onAuthFailedRedirectTo?: string
  /** The default is `/`. */
  onAuthSucceededRedirectTo?: string
  signup?: { additionalFields?: AdditionalSignupFields }
  /** Fields of the user that, like the password, never leave the server. */
  privateFields?: readonly string[]
  rateLimit?: RateLimitOptions
  /** `false` reads the session from the database on every request. */
  sessionCache?: boolean
  /** Lets users ask for a code from an authenticator app at every login. It needs `APP_SECRET`. */
  twoFactor?: TwoFactorOptions
  /** Lets users make keys for their own programs. */
  apiKeys?: ApiKeyOptions
  /**
   * Lets users change their address and delete their account. The default is `{}` in an app that
   * has `magicLink`, `passkey`, `twoFactor` or `apiKeys`, and `false` in any other.
   */
  account?: AccountOptions | false
  /** Keeps out every user whose `suspendedAt` is set. */
  suspension?: boolean
  /** Linking, unlinking and setting a first password then need the password or a recent login. */
  requireRecentLogin?: boolean
  /** For how long a login counts as recent. The default is 600. */
  recentLoginSeconds?: number
  /** Puts `externalAuthAssociations`, as `{ provider, providerId }[]`, on the current user. */
  withSocialLogins?: boolean
}
