import { LoginForm, SignupForm } from '@app/auth/ui'
import { Link } from '@app/router'
import type { ReactNode } from 'react'

export function Login(): ReactNode {
  return (
    <LoginForm>
      New here? <Link to="/signup">Create an account</Link>
    </LoginForm>
  )
}

export function Signup(): ReactNode {
  return (
    <SignupForm>
      Have an account? <Link to="/login">Log in</Link>
    </SignupForm>
  )
}
