import {
  ForgotPasswordForm,
  LoginForm,
  ResetPasswordForm,
  SignupForm,
  VerifyEmailForm,
} from '@app/auth/ui'
import { Link } from '@app/router'
import type { ReactNode } from 'react'

export function Login(): ReactNode {
  return (
    <LoginForm texts={{ loginTitle: 'Welcome back' }}>
      <Link to="/signup">Create an account</Link> · <Link to="/forgot">Forgot your password?</Link>
    </LoginForm>
  )
}

export function Signup(): ReactNode {
  return (
    <SignupForm
      additionalFields={[
        { name: 'username', label: 'Username', type: 'input', validations: { required: true } },
        { name: 'role', label: 'Your role (optional)', type: 'input' },
      ]}
    >
      Have an account? <Link to="/login">Log in</Link>
    </SignupForm>
  )
}

export function Verify(): ReactNode {
  return <VerifyEmailForm />
}

export function Forgot(): ReactNode {
  return (
    <ForgotPasswordForm>
      <Link to="/login">Back to log in</Link>
    </ForgotPasswordForm>
  )
}

export function Reset(): ReactNode {
  return <ResetPasswordForm />
}
