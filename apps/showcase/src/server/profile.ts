import { action, HttpError } from '@app/operations/server'
import { z } from 'zod'
import { username } from './fields'

export const chooseUsername = action({
  authRequired: true,
  input: z.object({ username }),
  async handler({ username }, { entities, user }) {
    const owner = await entities.User.findUnique({ where: { username } })
    if (owner && owner.id !== user.id) throw new HttpError(409, 'That username is taken.')
    const data = { username, isSignupComplete: true }
    await entities.User.update({ where: { id: user.id }, data })
  },
})
