// What the server and the browser halves of this package agree on.

/** The JSON that the server gives to the browser. Paths exclude `baseDir`. */
export interface AuthClientConfig {
  /** The user is fetched again when an action writes this model. */
  userEntity: string
  methods: { usernameAndPassword: boolean; email: boolean }
  /** `id` is the provider's name in URLs, as in `/auth/github/login`. */
  providers: { id: string; label: string }[]
  onAuthFailedRedirectTo: string
  onAuthSucceededRedirectTo: string
  /** With email login: whether a new user can log in before following the link. */
  allowUnverifiedLogin: boolean
}

/** One of the user's sessions. `id` names it, and cannot be used to log in. */
export interface SessionInfo {
  id: string
  isCurrent: boolean
  userAgent: string | null
  createdAt: Date
  /** Accurate to an hour. */
  lastActiveAt: Date
  expiresAt: Date
}

/** The ways in which the user can log in. */
export interface LoginMethods {
  hasPassword: boolean
  /** The ids of the linked providers. */
  providers: string[]
}

/**
 * Why a social login failed, as the `authError` search parameter of the page that it lands on. It
 * is a code and not a sentence, so that a crafted link cannot put words on the login page.
 */
export type SocialErrorCode =
  | 'access_denied'
  | 'provider_error'
  | 'provider_timeout'
  | 'invalid_state'
  | 'account_exists'
  | 'already_linked'
  | 'rejected'
