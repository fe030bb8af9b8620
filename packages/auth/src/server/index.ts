export { AuthError } from './errors.js'
export type {
  AuthUser,
  OnAfterEmailVerifiedHook,
  OnAfterLoginHook,
  OnAfterSignupHook,
  OnBeforeLoginHook,
  OnBeforeOAuthRedirectHook,
  OnBeforeSignupHook,
} from './config/hooks.js'
export type { GetUserFieldsFn, ProviderSettings, SocialProfile } from './config/social.js'
export type {
  AuthConfig,
  GetPasswordResetEmailContentFn,
  GetVerificationEmailContentFn,
  ValidationRule,
} from './config/types.js'
export { withValidation } from './database/write-options.js'
export { defineAuth, type Auth } from './define-auth.js'
export { mountAuth, type MountedAuth, type MountOptions } from './express/mount-auth.js'
export { verifyPassword } from './secrets/hash.js'
export { generateAvailableUsername } from './user/generate-username.js'
export { defineAdditionalSignupFields } from './rules/signup-fields.js'
