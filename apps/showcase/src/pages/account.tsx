import { getLoginMethods } from '@app/auth'
import type { AuthPageProps } from '@app/router'
import { useQuery } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import { LinkedAccounts } from '../components/linked-accounts'
import { PasswordForm } from '../components/password-form'
import { Problem } from '../components/problem'
import { Sessions } from '../components/sessions'

export default function Account({ user }: AuthPageProps): ReactNode {
  const methods = useQuery({ queryKey: ['account', 'methods'], queryFn: getLoginMethods })

  return (
    <div className="mx-auto max-w-2xl space-y-4">
      <div>
        <h1>{user.username}</h1>
        <p className="text-muted">{[user.role, user.email].filter(Boolean).join(' · ')}</p>
      </div>
      <Problem error={methods.error} />
      {methods.data && (
        <>
          {/* A password is of use only with an address to log in by. */}
          {user.email && <PasswordForm hasPassword={methods.data.hasPassword} />}
          <LinkedAccounts linked={methods.data.providers} />
        </>
      )}
      <Sessions />
    </div>
  )
}
