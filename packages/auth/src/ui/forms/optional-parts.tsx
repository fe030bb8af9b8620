// Each of these is loaded only by an app that has its feature.
import { lazy } from 'react'

export const LazyTwoFactorStep = /* @__PURE__ */ lazy(() => import('./two-factor-step.js'))
export const LazyPasskeyButton = /* @__PURE__ */ lazy(() => import('./passkey-button.js'))
export const LazyMagicLinkRequest = /* @__PURE__ */ lazy(() => import('./magic-link-request.js'))
