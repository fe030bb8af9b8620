import { useQuery } from '@app/operations'
import type { FormEvent, ReactNode } from 'react'
import type { TeamWithRole } from '../types.js'
import { calls, Problem, useAttempt } from './parts.js'

export function Invitations({ team }: { team: TeamWithRole }): ReactNode {
  const { id: teamId, grantableRoles } = team
  const waiting = useQuery(calls.getTeamInvitations, { teamId })
  const { attempt, isBusy, error } = useAttempt()

  function invite(event: FormEvent<HTMLFormElement>): void {
    event.preventDefault()
    const form = event.currentTarget
    const { email, role } = Object.fromEntries(new FormData(form)) as {
      email: string
      role: string
    }
    attempt(() => calls.inviteToTeam({ teamId, email, role }).then(() => form.reset()))
  }

  return (
    <section aria-label="Invitations">
      <h2>Invitations</h2>
      <form onSubmit={invite}>
        <label className="app-teams-wide">
          Email address
          <input name="email" type="email" autoComplete="off" required />
        </label>
        <label>
          Role
          <select name="role" defaultValue={grantableRoles.at(-1)}>
            {grantableRoles.map((role) => (
              <option key={role}>{role}</option>
            ))}
          </select>
        </label>
        <button aria-busy={isBusy}>Invite</button>
      </form>
      <Problem error={error ?? waiting.error} />
      <ul aria-live="polite">
        {waiting.data?.map(({ id: invitationId, email, role }) => (
          <li key={invitationId}>
            <span className="app-teams-wide">{email}</span>
            {role}
            {grantableRoles.includes(role) && (
              <button
                type="button"
                aria-label={`Withdraw the invitation of ${email}`}
                onClick={() => attempt(() => calls.revokeTeamInvitation({ teamId, invitationId }))}
              >
                Withdraw
              </button>
            )}
          </li>
        ))}
      </ul>
    </section>
  )
}
