import {
  ForgotPasswordForm,
  LoginForm,
  ResetPasswordForm,
  SignupForm,
  VerifyEmailForm,
} from '@app/auth/ui'
import { Link } from '@app/router'
import type { ReactNode } from 'react'

const toLogin = <Link to="/login">Log in</Link>

const inboxHint = import.meta.env.DEV && (
  <p>
    In development, mail goes to <a href="/_app/mail">the inbox</a>.
  </p>
)

export function Login(): ReactNode {
  return (
    <LoginForm>
      <Link to="/signup">Create an account</Link> ·{' '}
      <Link to="/forgot-password">Forgot your password?</Link>
    </LoginForm>
  )
}

export function Signup(): ReactNode {
  return (
    <SignupForm>
      Have an account? {toLogin}
      {inboxHint}
    </SignupForm>
  )
}

export function VerifyEmail(): ReactNode {
  return <VerifyEmailForm />
}

export function ForgotPassword(): ReactNode {
  return (
    <ForgotPasswordForm>
      {toLogin}
      {inboxHint}
    </ForgotPasswordForm>
  )
}

export function ResetPassword(): ReactNode {
  return <ResetPasswordForm />
}
