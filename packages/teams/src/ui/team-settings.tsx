import { useQuery } from '@app/operations'
import type { ReactNode } from 'react'
import type { TeamMember } from '../types.js'
import { Invitations } from './invitations.js'
import { calls, Frame, Problem, useAttempt } from './parts.js'

export interface TeamSettingsProps {
  teamId: string
  /** Runs once the user has left the team. */
  onLeft?(): unknown
}

/**
 * A team's members and invitations, with the controls that the user's role allows.
 *
 * @example
 * <TeamSettings teamId={team.id} onLeft={() => navigate({ to: '/' })} />
 */
export function TeamSettings({ teamId, onLeft }: TeamSettingsProps): ReactNode {
  const team = useQuery(calls.getTeams).data?.find(({ id }) => id === teamId)
  const members = useQuery(calls.getTeamMembers, { teamId })
  const { attempt, error } = useAttempt()

  function row({ id: memberId, user, role, isCaller, canManage }: TeamMember): ReactNode {
    const name =
      [user.name, user.username, user.email].find((it) => typeof it === 'string') ??
      `User ${String(user.id)}`
    const setRole = (chosen: string) =>
      attempt(() => calls.setTeamRole({ teamId, memberId, role: chosen }))
    const remove = () =>
      isCaller
        ? calls.leaveTeam({ teamId }).then(onLeft)
        : calls.removeTeamMember({ teamId, memberId })
    const question = isCaller ? `Leave ${team?.name}?` : `Remove ${name} from ${team?.name}?`
    return (
      <li key={memberId}>
        <span className="app-teams-wide">{isCaller ? `${name} (you)` : name}</span>
        {canManage ? (
          <select
            aria-label={`Role of ${name}`}
            value={role}
            onChange={({ target }) => setRole(target.value)}
          >
            {[...new Set([...(team?.grantableRoles ?? []), role])].map((it) => (
              <option key={it}>{it}</option>
            ))}
          </select>
        ) : (
          role
        )}
        {(isCaller || canManage) && (
          <button
            type="button"
            aria-label={isCaller ? undefined : `Remove ${name}`}
            onClick={() => confirm(question) && attempt(remove)}
          >
            {isCaller ? 'Leave' : 'Remove'}
          </button>
        )}
      </li>
    )
  }

  return (
    <Frame>
      <section aria-label="Members">
        <h2>Members</h2>
        {!members.error && <ul>{members.data?.map(row)}</ul>}
        <Problem error={error ?? members.error} />
      </section>
      {team?.permissions.includes('members:invite') && <Invitations team={team} />}
    </Frame>
  )
}
