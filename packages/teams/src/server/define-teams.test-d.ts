import { defineApp } from '@app/core'
import type { Client } from '@app/operations'
import { query } from '@app/operations/server'
import { expectTypeOf } from 'vitest'
import { z } from 'zod'
import { defineTeams } from './index.js'

const teams = defineTeams({ roles: { admin: ['members:invite', 'project:write'], guest: [] } })
defineApp({ title: 'Teams', plugins: [teams] })

query({
  use: [teams.member('project:write')],
  input: z.object({ teamId: z.string() }),
  handler(_args, { team, role, can, user }) {
    expectTypeOf(role).toEqualTypeOf<'owner' | 'admin' | 'guest'>()
    // @ts-expect-error: no role has this permission
    can('project:read')
    return [team.name, user.id]
  },
})

// @ts-expect-error: no role has this permission
teams.member('project:read')
// @ts-expect-error: the arguments lack teamId
query({ use: [teams.member()], input: z.object({ id: z.number() }), handler: () => 1 })
query({
  use: [teams.member(undefined, ({ id }: { id: number }) => String(id))],
  input: z.object({ id: z.number() }),
  handler: (_args, { team }) => team.id,
})

declare const client: Client<NonNullable<(typeof teams)['~operations']>>
void client.inviteToTeam({ teamId: '', email: '', role: 'guest' })
// @ts-expect-error: no such role
void client.inviteToTeam({ teamId: '', email: '', role: 'member' })
