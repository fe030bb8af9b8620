import { LoginForm, SignupForm } from '@app/auth/ui'
import { Link } from '@app/router'
import type { ReactNode } from 'react'

export function Login(): ReactNode {
  return (
    <div className="auth">
      <LoginForm />
      <p>
        New here? <Link to="/signup">Create an account</Link>
      </p>
    </div>
  )
}

export function Signup(): ReactNode {
  return (
    <div className="auth">
      <SignupForm />
      <p>
        Have an account? <Link to="/login">Log in</Link>
      </p>
    </div>
  )
}
