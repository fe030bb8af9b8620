import type { ReactNode } from 'react'
import { settings } from '../../client/settings.js'
import type { AuthTexts } from '../texts.js'

export function Failure({ children }: { children: ReactNode }): ReactNode {
  return children ? (
    <p className="auth-message" role="alert">
      {children}
    </p>
  ) : null
}

const focus = (element: HTMLElement | null) => element?.focus()

/** It replaces the form, so it takes the focus that would be lost, and is read out. */
export function Success({ children }: { children: ReactNode }): ReactNode {
  return (
    <p className="auth-message" role="status" tabIndex={-1} ref={focus}>
      {children}
    </p>
  )
}

export function LoginLink({ texts }: { texts: AuthTexts }): ReactNode {
  return (
    <a
      className="auth-button auth-primary"
      href={settings.baseDir + settings.onAuthFailedRedirectTo}
    >
      {texts.goToLogin}
    </a>
  )
}
