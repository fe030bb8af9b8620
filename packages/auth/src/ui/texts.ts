import type { SocialError } from '../client/social-error.js'
import type { OptionalTexts } from './optional-texts.js'

const defaults = {
  loginTitle: 'Log in to your account',
  loginButton: 'Log in',
  signupTitle: 'Create your account',
  signupButton: 'Sign up',
  signupSent: (email: string) => `Check your inbox at ${email} for a link to verify your address.`,
  forgotTitle: 'Forgot your password?',
  forgotIntro: 'Enter your email, and we will send you a link to choose a new one.',
  forgotButton: 'Send reset link',
  forgotSent: (email: string) => `If ${email} has an account, a reset link is on its way.`,
  resetTitle: 'Choose a new password',
  resetButton: 'Set password',
  resetDone: 'Your password has been changed.',
  resetBadLink: 'This link has expired or was already used. Ask for a new one.',
  verifyTitle: 'Verify your email',
  verifyPending: 'Verifying your email…',
  verifyDone: 'Your email has been verified.',
  verifyBadLink:
    'This link has expired or was already used. Try logging in, or sign up again for a new link.',
  missingToken: 'This link is incomplete. Open it again from the email.',
  goToLogin: 'Continue to log in',
  retry: 'Try again',

  method: 'Account type',
  username: 'Username',
  email: 'Email',
  password: 'Password',
  newPassword: 'New password',
  passwordHint: 'At least 8 characters, including a number.',
  showPassword: 'Show',
  hidePassword: 'Hide',
  required: (label: string) => `${label} is required.`,
  invalid: (label: string) => `${label} is not valid.`,

  invalidCredentials: 'Invalid credentials. Check them and try again.',
  unverifiedHint: 'If you have just signed up, first open the link that we emailed you.',
  networkError: 'The server could not be reached. Check your connection and try again.',
  /** For every other failure. It can translate the server's messages. */
  serverError: (error: Error) => error.message,

  or: 'or',
  continueWith: (provider: string) => `Continue with ${provider}`,
  socialError: (error: SocialError) => error.message,
}

/** Every word that the forms show. */
export type AuthTexts = typeof defaults & Partial<OptionalTexts>

export function withDefaultTexts(texts: Partial<AuthTexts> = {}): AuthTexts {
  const given = Object.entries(texts).filter(([, text]) => text !== undefined)
  return { ...defaults, ...Object.fromEntries(given) }
}

/** `fetch` rejects with a TypeError when there is no answer. */
export function describeFailure(error: unknown, texts: AuthTexts): string {
  return error instanceof TypeError ? texts.networkError : texts.serverError(error as Error)
}
