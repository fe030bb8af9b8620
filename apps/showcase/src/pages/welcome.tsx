import { operations } from '@app/operations'
import { Navigate, type AuthPageProps } from '@app/router'
import type { ReactNode } from 'react'
import { QuickForm } from '../components/quick-form'

/** The step after a first social login. The action writes the user, so the prop follows. */
export default function Welcome({ user }: AuthPageProps): ReactNode {
  if (user.isSignupComplete) return <Navigate to="/board" replace />
  return (
    <div className="panel mx-auto max-w-md space-y-4 p-8">
      <h1>Choose your username</h1>
      <p className="text-muted">Your team sees it on your cards and comments.</p>
      <QuickForm
        label="Username"
        placeholder={user.username}
        button="Continue"
        onSubmit={(username) => operations.chooseUsername({ username })}
      />
    </div>
  )
}
