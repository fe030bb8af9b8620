// Auth's hooks, with `req` typed as the express request that it is in an app.
import type * as auth from '@app/auth/server'
import type { Request } from 'express'

type WithExpress<Hook> = Hook extends (params: infer Params) => infer Result
  ? (params: Params & { req: Request }) => Result
  : never

export type OnBeforeSignupHook = WithExpress<auth.OnBeforeSignupHook>
export type OnAfterSignupHook = WithExpress<auth.OnAfterSignupHook>
export type OnBeforeLoginHook = WithExpress<auth.OnBeforeLoginHook>
export type OnAfterLoginHook = WithExpress<auth.OnAfterLoginHook>
export type OnAfterEmailVerifiedHook = WithExpress<auth.OnAfterEmailVerifiedHook>
export type OnBeforeOAuthRedirectHook = WithExpress<auth.OnBeforeOAuthRedirectHook>
export type OAuthData = NonNullable<Parameters<auth.OnAfterLoginHook>[0]['oauth']>
