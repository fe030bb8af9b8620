import { prisma } from '@app/core/server'
import { createContext, type Context, type EntityName } from '@app/operations/server'

/** The context for calling an operation from server code, as `user` or anonymously. */
export function contextFor(caller?: { user?: object | null; entities?: object }): Context {
  return createContext<EntityName>({ db: prisma, user: caller?.user })
}
