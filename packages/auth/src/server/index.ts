export { getAccounts, type Accounts, type LogInOptions } from './account/accounts.js'
export { AuthError } from './errors.js'
export type {
  AuthUser,
  OnAfterDeleteAccountHook,
  OnAfterEmailChangeHook,
  OnAfterEmailVerifiedHook,
  OnAfterLoginHook,
  OnAfterSignupHook,
  OnBeforeDeleteAccountHook,
  OnBeforeEmailChangeHook,
  OnBeforeLoginHook,
  OnBeforeOAuthRedirectHook,
  OnBeforeSignupHook,
} from './config/hooks.js'
export type { GetUserFieldsFn, ProviderSettings, SocialProfile } from './config/social.js'
export type {
  AuthConfig,
  CustomMethod,
  GetEmailChangeContentFn,
  GetMagicLinkEmailContentFn,
  GetPasswordResetEmailContentFn,
  GetVerificationEmailContentFn,
  ValidationRule,
} from './config/types.js'
export { withValidation } from './database/write-options.js'
export { defineAuth, type Auth } from './define-auth.js'
export { mountAuth, type MountedAuth, type MountOptions } from './express/mount-auth.js'
export { normalizeEmail } from './rules/address.js'
export { verifyPassword } from './secrets/hash.js'
export { generateAvailableUsername } from './user/generate-username.js'
export { defineAdditionalSignupFields } from './rules/signup-fields.js'
