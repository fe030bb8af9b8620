import { getAccounts } from '@app/auth/server'
import { action, HttpError } from '@app/operations/server'
import { z } from 'zod'
import { env } from './env'
import { username } from './fields'

export const suspendMember = action({
  authRequired: true,
  input: z.object({ username }),
  async handler({ username }, { entities, user }) {
    if (!user.isEmailVerified || user.email !== env.MODERATOR_EMAIL) throw new HttpError(403)
    const member = await entities.User.findUnique({ where: { username } })
    if (!member) throw new HttpError(404, 'There is no such member.')
    await getAccounts().suspend(member.id)
  },
})
