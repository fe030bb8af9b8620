import { operations, useQuery } from '@app/operations'
import { useNavigate } from '@app/router'
import { AcceptInvitation, TeamSettings } from '@app/teams/ui'
import type { ReactNode } from 'react'
import { Problem } from '../components/problem'
import { QuickForm } from '../components/quick-form'
import { Section } from '../components/section'

export function Teams(): ReactNode {
  const teams = useQuery(operations.getTeams, undefined, { live: true })

  return (
    <div className="mx-auto max-w-2xl space-y-4">
      <h1>Teams</h1>
      <QuickForm
        label="Name of a new team"
        placeholder="Name of a new team"
        button="Create"
        onSubmit={(name) => operations.createTeam({ name })}
      />
      <Problem error={teams.error} />
      {teams.data?.length === 0 && <p className="text-muted">You are in no team.</p>}
      {teams.data?.map(({ id, name }) => (
        <Section key={id} title={name}>
          <CardCount teamId={id} />
          <TeamSettings teamId={id} />
        </Section>
      ))}
    </div>
  )
}

function CardCount({ teamId }: { teamId: string }): ReactNode {
  const { data } = useQuery(operations.countTeamCards, { teamId }, { live: true })
  return <p className="text-muted">Cards on the board by its members: {data}</p>
}

export function Invitation(): ReactNode {
  const navigate = useNavigate()
  return (
    <div className="mx-auto max-w-2xl">
      <Section title="Invitation">
        <AcceptInvitation onAccepted={() => navigate({ to: '/teams' })} />
      </Section>
    </div>
  )
}
