export type { LoginMethods, SessionInfo, SocialErrorCode } from './client-config.js'
export {
  changePassword,
  getLoginMethods,
  listSessions,
  revokeOtherSessions,
  revokeSession,
} from './client/account.js'
export { configureAuth } from './client/configure-auth.js'
export { useAuth, type User } from './client/current-user.js'
export { requestPasswordReset, resetPassword, verifyEmail } from './client/email-flows.js'
export { login, logout, signup, type Credentials } from './client/login.js'
export type { AuthClientOptions } from './client/settings.js'
export { getSocialError, type SocialError } from './client/social-error.js'
export { getProviders, linkProvider, signInUrl, unlinkProvider } from './client/social.js'
