import type { AuthHooks } from './hooks.js'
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

/** A route from `routes`, or its path. */
export type ClientRoute = { readonly path: string } | string

export interface EmailMethod extends ValidationOptions {
  /** The default is the sender's `defaultFrom`. */
  fromField?: { name?: string; email: string }
  emailVerification: { clientRoute: ClientRoute; getEmailContentFn?: GetVerificationEmailContentFn }
  passwordReset: { clientRoute: ClientRoute; getEmailContentFn?: GetPasswordResetEmailContentFn }
  allowUnverifiedLogin?: boolean
}

export interface AuthMethods extends SocialMethods {
  usernameAndPassword?: ValidationOptions
  email?: EmailMethod
}

export interface RateLimitOptions {
  /** Failed logins for one account in a window. The default is 10. */
  perAccount?: number
  /** Failed logins from one client address in a window. The default is 100. */
  perAddress?: number
  /** The default is 900. */
  windowSeconds?: number
  /** Email signups and reset requests from one client address in a day. The default is 1,000. */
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
}
