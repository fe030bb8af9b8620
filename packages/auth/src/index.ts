export type {
  AccountInfo,
  ApiKeyInfo,
  LoginMethods,
  LoginResult,
  PasskeyInfo,
  SessionInfo,
  SocialErrorCode,
  TwoFactorEnrollment,
} from './client-config.js'
export {
  changeEmail,
  changePassword,
  deleteAccount,
  getAccount,
  getLoginMethods,
  listSessions,
  revokeOtherSessions,
  revokeSession,
} from './client/account.js'
export { createApiKey, listApiKeys, revokeApiKey } from './client/api-keys.js'
export { configureAuth } from './client/configure-auth.js'
export { useAuth, type User } from './client/current-user.js'
export {
  loginWithMagicLink,
  requestMagicLink,
  requestPasswordReset,
  resendVerification,
  resetPassword,
  verifyEmail,
} from './client/email-flows.js'
export {
  adoptLogin,
  login,
  loginWith,
  logout,
  signup,
  TwoFactorRequired,
  type Credentials,
} from './client/login.js'
export {
  addPasskey,
  listPasskeys,
  loginWithPasskey,
  removePasskey,
  renamePasskey,
} from './client/passkeys.js'
export { getTwoFactorChallenge } from './client/return-to.js'
export type { AuthClientOptions } from './client/settings.js'
export { getSocialError, type SocialError } from './client/social-error.js'
export { getProviders, linkProvider, signInUrl, unlinkProvider } from './client/social.js'
export {
  confirmTwoFactor,
  disableTwoFactor,
  enrollTwoFactor,
  renewRecoveryCodes,
  verifyTwoFactor,
} from './client/two-factor.js'
