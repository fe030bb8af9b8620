import { action, HttpError, query } from '@app/operations/server'
import type { TeamOperations } from '../types.js'
import { aName, anId, input, oneOf } from './input.js'
import { admit, assertCovers, assertNotLastOwner, changeTeam, userIdOf } from './membership.js'
import { OWNER, type Roles } from './roles.js'
import { entities, tablesOf, type MemberRow, type Tables } from './tables.js'

const common = { entities, authRequired: true } as const
const select = { id: true, name: true }

/** Teams and their members. */
export function teamOperations(
  roles: Roles,
  userFields: readonly string[],
): Omit<TeamOperations, `${string}Invitation${string}` | 'inviteToTeam'> {
  async function findManaged(
    { TeamMember }: Tables,
    actor: MemberRow,
    id: string,
  ): Promise<MemberRow> {
    const member = await TeamMember.findFirst({ where: { id, teamId: actor.teamId } })
    if (!member) throw new HttpError(404, 'There is no such member.')
    assertCovers(roles, actor, member.role)
    return member
  }

  async function remove(tables: Tables, member: MemberRow): Promise<void> {
    await assertNotLastOwner(tables, member)
    const { id, teamId, userId } = member
    // With every key named, the write wakes only the live queries of this team and this user.
    await tables.TeamMember.deleteMany({ where: { id, teamId, userId } })
  }

  const grantableBy = (role: string) => roles.names.filter((it) => roles.covers(role, it))

  return {
    getTeams: query({
      ...common,
      async handler(_args: void, context) {
        const { Team, TeamMember } = tablesOf(context)
        const memberships = await TeamMember.findMany({ where: { userId: userIdOf(context) } })
        const roleIn = new Map(memberships.map(({ teamId, role }) => [teamId, role]))
        const teams = await Team.findMany({
          where: { id: { in: [...roleIn.keys()] } },
          select,
          orderBy: { createdAt: 'asc' },
        })
        return teams.map((team) => {
          const role = roleIn.get(team.id)!
          return {
            ...team,
            role,
            permissions: [...roles.permissionsOf(role)],
            grantableRoles: grantableBy(role),
          }
        })
      },
    }),

    createTeam: action({
      ...common,
      input: input({ name: aName }),
      handler: ({ name }, context) =>
        context.transaction(async (tx) => {
          const team = await tablesOf(tx).Team.create({ data: { name }, select })
          await tablesOf(tx).TeamMember.create({
            data: { teamId: team.id, userId: userIdOf(tx), role: OWNER },
          })
          return team
        }),
    }),

    renameTeam: action({
      ...common,
      input: input({ teamId: anId, name: aName }),
      handler: (args, context) =>
        changeTeam(roles, context, args, 'team:update', ({ Team }) =>
          Team.update({ where: { id: args.teamId }, data: { name: args.name }, select }),
        ),
    }),

    deleteTeam: action({
      ...common,
      input: input({ teamId: anId }),
      handler: (args, context) =>
        changeTeam(roles, context, args, 'team:delete', async ({ Team }) => {
          await Team.deleteMany({ where: { id: args.teamId } })
        }),
    }),

    getTeamMembers: query({
      ...common,
      input: input({ teamId: anId }),
      async handler({ teamId }, context) {
        const { member: actor } = await admit(roles, context, teamId)
        const isManager = roles.permissionsOf(actor.role).includes('members:manage')
        // The whole user and not a `select`, so that auth still hides its private fields.
        const members = await tablesOf(context).TeamMember.findMany({
          where: { teamId },
          include: { user: true },
          orderBy: { joinedAt: 'asc' },
        })
        return members.map(({ id, role, joinedAt, user }) => ({
          id,
          role,
          joinedAt,
          user: Object.fromEntries(
            Object.entries(user).filter(([name]) => name === 'id' || userFields.includes(name)),
          ),
          isCaller: id === actor.id,
          canManage: isManager && roles.covers(actor.role, role),
        }))
      },
    }),

    setTeamRole: action({
      ...common,
      input: input({ teamId: anId, memberId: anId, role: oneOf(roles.names) }),
      handler: (args, context) =>
        changeTeam(roles, context, args, 'members:manage', async (tables, actor) => {
          const { role, teamId, memberId: id } = args
          const member = await findManaged(tables, actor, id)
          assertCovers(roles, actor, role)
          if (role !== OWNER) await assertNotLastOwner(tables, member)
          await tables.TeamMember.update({ where: { id }, data: { role } })
          const stillGrantable = roles.permissionsOf(role).includes('members:invite')
            ? grantableBy(role)
            : []
          await tables.TeamInvitation.deleteMany({
            where: { teamId, senderId: id, role: { notIn: stillGrantable } },
          })
        }),
    }),

    removeTeamMember: action({
      ...common,
      input: input({ teamId: anId, memberId: anId }),
      handler: (args, context) =>
        changeTeam(roles, context, args, 'members:manage', async (tables, actor) =>
          remove(tables, await findManaged(tables, actor, args.memberId)),
        ),
    }),

    leaveTeam: action({
      ...common,
      input: input({ teamId: anId }),
      handler: (args, context) => changeTeam(roles, context, args, undefined, remove),
    }),
  }
}
