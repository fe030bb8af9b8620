import type { RegisterContext } from '@app/operations'
import { AppError } from '../app/app-error.js'

export type AppPrisma = RegisterContext extends { db: infer Db } ? Db : unknown

let current: object | undefined

/**
 * The app's Prisma client, for code outside a handler. It hashes passwords, joins a surrounding
 * `context.transaction` and wakes live queries, just as `context.entities` does.
 *
 * @example
 * import { prisma } from '@app/core/server'
 * export const countTasks = () => prisma.task.count()
 */
export const prisma = new Proxy(
  {},
  {
    get(_target, key) {
      if (current) return Reflect.get(current, key)
      // Module loaders and loggers probe every export for these.
      if (typeof key === 'symbol' || key === 'then' || key === '$$typeof') return undefined
      throw new AppError(
        `\`prisma.${key}\` was used before the app had started. Use it inside a function, not while a module loads; start-up work belongs in \`server.setup\`.`,
      )
    },
  },
) as AppPrisma

/** Points `prisma` at a client. */
export function setPrisma(client: object): void {
  current = client
}
