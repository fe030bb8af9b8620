import { prisma } from '@app/core/server'
import { createContext, type Context, type EntityName } from '@app/operations/server'

/** The context for calling an operation from server code, as `user` or anonymously. */
export function contextFor(caller?: { user?: object | null; entities?: object }): Context {
  // `prisma` only forwards to the running client. This gives a real one, whose models can be listed.
  return createContext<EntityName>({ db: prisma.$extends({}), user: caller?.user })
}
