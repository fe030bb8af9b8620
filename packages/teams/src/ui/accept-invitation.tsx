import { useQuery } from '@app/operations'
import { useState, useSyncExternalStore, type ReactNode } from 'react'
import type { Team } from '../types.js'
import { calls, Frame, Problem, useAttempt } from './parts.js'

export interface AcceptInvitationProps {
  /** Runs once the user has joined. Go to the team's page here. */
  onAccepted?(team: Team): unknown
}

const never = () => () => {}
const readToken = () => new URLSearchParams(location.search).get('token') ?? 'none'

/**
 * The page that an invitation's link opens. Put it on a route with `authRequired`.
 *
 * @example
 * <AcceptInvitation onAccepted={({ id }) => navigate({ to: '/team/:id', params: { id } })} />
 */
export function AcceptInvitation({ onAccepted }: AcceptInvitationProps): ReactNode {
  const token = useSyncExternalStore(never, readToken, () => '')
  const [joined, setJoined] = useState<Team>()
  const { attempt, isBusy, error } = useAttempt()
  // Once it is used, a refetch would only say so.
  const preview = useQuery(
    calls.previewTeamInvitation,
    { token },
    { enabled: token !== '' && !isBusy && !joined },
  )

  async function accept(): Promise<void> {
    const team = await calls.acceptTeamInvitation({ token })
    setJoined(team)
    await onAccepted?.(team)
  }

  return (
    <Frame>
      <p role="status">
        {joined
          ? `You have joined ${joined.name}.`
          : preview.data &&
            `You are invited to ${preview.data.team.name}, with the role ${preview.data.role}.`}
      </p>
      {preview.data && !joined && (
        <button type="button" aria-busy={isBusy} onClick={() => attempt(accept)}>
          Join the team
        </button>
      )}
      <Problem error={error ?? preview.error} />
    </Frame>
  )
}
