import { listSessions, revokeSession } from '@app/auth'
import { useMutation, useQuery } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import { formatTime } from '../format-time'
import { Problem } from './problem'
import { Section } from './section'

export function Sessions(): ReactNode {
  const sessions = useQuery({
    queryKey: ['account', 'sessions'],
    queryFn: listSessions,
    staleTime: 0,
  })
  const revoke = useMutation({ mutationFn: revokeSession, onSettled: () => sessions.refetch() })

  return (
    <Section title="Sessions">
      <ul className="space-y-3">
        {sessions.data?.map(({ id, isCurrent, userAgent, lastActiveAt }) => (
          <li key={id} className="flex items-center justify-between gap-4 text-sm">
            <div className="min-w-0">
              <p className="truncate">{userAgent ?? 'An unknown device'}</p>
              <p className="text-muted">
                {isCurrent ? 'This device' : `Last active ${formatTime(lastActiveAt)}`}
              </p>
            </div>
            {!isCurrent && (
              <button type="button" className="quiet" onClick={() => revoke.mutate(id)}>
                Revoke
              </button>
            )}
          </li>
        ))}
      </ul>
      <Problem error={sessions.error ?? revoke.error} />
    </Section>
  )
}
