import { query } from '@app/operations/server'
import { defineTeams } from '@app/teams/server'
import { z } from 'zod'
import { routes } from '../routes'

export const teams = defineTeams({
  roles: { admin: ['members:invite', 'members:manage'], member: [] },
  userFields: ['username'],
  invitations: { clientRoute: routes.InvitationRoute },
})

export const countTeamCards = query({
  use: [teams.member()],
  input: z.object({ teamId: z.string() }),
  handler: (_args, { entities, team }) =>
    entities.Card.count({
      where: { isArchived: false, author: { teamMemberships: { some: { teamId: team.id } } } },
    }),
})
