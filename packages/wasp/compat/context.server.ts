import { prisma } from '@app/core/server'
import { createContext, type Context } from '@app/operations/server'

/** The context for calling an operation from server code, as `user` or anonymously. */
export function contextFor(caller?: { user?: object | null }): Context {
  return createContext({ db: prisma, user: caller?.user })
}
