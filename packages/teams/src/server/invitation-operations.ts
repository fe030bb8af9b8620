import { createHash, randomBytes } from 'node:crypto'
import type { Accounts } from '@app/auth/server'
import type { PluginHost } from '@app/core/plugin'
import { action, HttpError, query } from '@app/operations/server'
import type { Team, TeamInvitation, TeamOperations } from '../types.js'
import { anAddress, anId, input, oneOf } from './input.js'
import { admit, assertCovers, changeTeam, lockTeam, userIdOf, type Caller } from './membership.js'
import type { InvitationMail, TeamsOptions } from './options.js'
import type { Roles } from './roles.js'
import { entities, tablesOf, type InvitationRow } from './tables.js'

type Settings = NonNullable<TeamsOptions['invitations']> & { path: string }

const DAY_SECONDS = 86_400
const common = { entities, authRequired: true } as const
const hashOf = (token: string) => createHash('sha256').update(token).digest('base64url')
const shown = ({ id, email, role, expiresAt }: InvitationRow): TeamInvitation => ({
  id,
  email,
  role,
  expiresAt,
})

function defaultMail({ team, role, link, expiresAt }: InvitationMail): {
  subject: string
  text: string
} {
  return {
    subject: `Join ${team.name}`,
    text: `You are invited to the team "${team.name}", with the role ${role}. To join, log in with this address and open:\n\n${link}\n\nThe link works until ${expiresAt.toUTCString()}. If you did not expect it, ignore this mail.`,
  }
}

export function invitationOperations(
  roles: Roles,
  settings: Settings,
  host: () => PluginHost,
): Pick<
  TeamOperations,
  Extract<keyof TeamOperations, `${string}Invitation${string}`> | 'inviteToTeam'
> {
  const {
    path,
    expiresInSeconds = 7 * DAY_SECONDS,
    perDay = 50,
    getEmailContentFn = defaultMail,
  } = settings

  /** The invitation, if the caller could accept it now. */
  async function findOpen(caller: Caller, token: string): Promise<InvitationRow & { team: Team }> {
    const { Team, TeamMember, TeamInvitation } = tablesOf(caller)
    const found = await TeamInvitation.findFirst({
      where: { tokenHash: hashOf(token), expiresAt: { gt: new Date() } },
    })
    // The app's roles may have changed since it was sent.
    const sender = found && (await TeamMember.findFirst({ where: { id: found.senderId } }))
    const isGrantable =
      sender &&
      roles.names.includes(found.role) &&
      roles.covers(sender.role, found.role) &&
      roles.permissionsOf(sender.role).includes('members:invite')
    const team =
      isGrantable &&
      (await Team.findFirst({ where: { id: found.teamId }, select: { id: true, name: true } }))
    if (!team) throw new HttpError(404, 'This invitation has expired, or was used or withdrawn.')
    if ((await host().find<Accounts>('auth')!.verifiedEmail(userIdOf(caller))) !== found.email) {
      throw new HttpError(
        403,
        'Log in with the address that this invitation was sent to, and verify it.',
      )
    }
    return { ...found, team }
  }

  return {
    getTeamInvitations: query({
      ...common,
      input: input({ teamId: anId }),
      async handler({ teamId }, context) {
        await admit(roles, context, teamId, 'members:invite')
        const where = { teamId, expiresAt: { gt: new Date() } }
        return (
          await tablesOf(context).TeamInvitation.findMany({ where, orderBy: { expiresAt: 'asc' } })
        ).map(shown)
      },
    }),

    inviteToTeam: action({
      ...common,
      rateLimit: { limit: perDay, windowSeconds: DAY_SECONDS },
      input: input({ teamId: anId, email: anAddress, role: oneOf(roles.names) }),
      async handler(args, context) {
        const { teamId, email, role } = args
        const token = randomBytes(32).toString('base64url')
        const expiresAt = new Date(Date.now() + expiresInSeconds * 1000)
        const { team, invitation } = await changeTeam(
          roles,
          context,
          args,
          'members:invite',
          async ({ TeamInvitation }, actor, team) => {
            assertCovers(roles, actor, role)
            await TeamInvitation.deleteMany({ where: { teamId, expiresAt: { lte: new Date() } } })
            const earlier = await TeamInvitation.findFirst({ where: { teamId, email } })
            if (earlier) assertCovers(roles, actor, earlier.role)
            await TeamInvitation.deleteMany({ where: { teamId, email } })
            const data = {
              teamId,
              email,
              role,
              expiresAt,
              tokenHash: hashOf(token),
              senderId: actor.id,
            }
            return { team, invitation: await TeamInvitation.create({ data }) }
          },
        )
        try {
          const link = `${host().appUrl}${encodeURI(path)}?token=${token}`
          await host().sendMail({
            ...getEmailContentFn({ team, role, link, expiresAt }),
            to: email,
          })
        } catch (error) {
          // Nobody has its link, so it must not be listed as waiting.
          await tablesOf(context).TeamInvitation.deleteMany({
            where: { teamId, id: invitation.id },
          })
          throw error
        }
        return shown(invitation)
      },
    }),

    revokeTeamInvitation: action({
      ...common,
      input: input({ teamId: anId, invitationId: anId }),
      handler: (args, context) =>
        changeTeam(roles, context, args, 'members:invite', async ({ TeamInvitation }, actor) => {
          const where = { id: args.invitationId, teamId: args.teamId }
          const found = await TeamInvitation.findFirst({ where })
          if (!found) throw new HttpError(404, 'There is no such invitation.')
          assertCovers(roles, actor, found.role)
          await TeamInvitation.deleteMany({ where })
        }),
    }),

    previewTeamInvitation: query({
      ...common,
      input: input({ token: anId }),
      handler: ({ token }, context) =>
        findOpen(context, token).then(({ team, role }) => ({ team, role })),
    }),

    acceptTeamInvitation: action({
      ...common,
      input: input({ token: anId }),
      async handler({ token }, context) {
        const { teamId } = await findOpen(context, token)
        return context.transaction(async (tx) => {
          const tables = tablesOf(tx)
          await lockTeam(tables, teamId)
          // Another request may have used or withdrawn it before the lock was ours.
          const { id, role, team } = await findOpen(tx, token)
          await tables.TeamInvitation.deleteMany({ where: { id, teamId } })
          const where = { teamId, userId: userIdOf(tx) }
          // A member keeps their role: an invitation must not demote an owner.
          if ((await tables.TeamMember.count({ where })) === 0)
            await tables.TeamMember.create({ data: { ...where, role } })
          return team
        })
      },
    }),
  }
}
