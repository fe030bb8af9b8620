import { prisma } from '@app/core/server'
import { createContext, type CallerContext } from '@app/operations/server'

/** The context for calling an operation from server code, as `user` or anonymously. */
export function contextFor(caller?: { user?: object | null }): CallerContext {
  // `prisma` only forwards to the running client. This gives a real one, whose models can be listed.
  return createContext({ db: prisma.$extends({}), user: caller?.user })
}
