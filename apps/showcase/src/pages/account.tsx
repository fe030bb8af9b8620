import { AccountSettings } from '@app/auth/ui'
import type { AuthPageProps } from '@app/router'
import type { ReactNode } from 'react'

export default function Account({ user }: AuthPageProps): ReactNode {
  return (
    <div className="mx-auto max-w-2xl space-y-4 pb-8">
      <div>
        <h1>{user.username}</h1>
        <p className="text-muted">{[user.role, user.email].filter(Boolean).join(' · ')}</p>
      </div>
      <div className="panel p-5">
        <AccountSettings card={false} heading={false} />
      </div>
    </div>
  )
}
