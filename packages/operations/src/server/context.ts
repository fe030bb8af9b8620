import type { Access, HostDatabase, TransactionOptions } from '@app/kit/server'
import type { Context, EntityName } from './context-types.js'
import {
  clientEntities,
  databaseEntities,
  noDatabase,
  standInEntities,
  type Entities,
} from './entities.js'

/** Where a context's entities come from. Direct calls inherit it. */
export interface Scope {
  db?: object | undefined
  database?: HostDatabase | undefined
  /** True when `db` is Prisma's client for one transaction. */
  inTransaction?: boolean
  /** What the request has read and written so far. */
  access?: Access
}

// An enumerable symbol, so that `{ ...context, user }` is a context too.
export const SCOPE: unique symbol = Symbol.for('@app/operations.scope')

export interface ScopedContext {
  entities: Entities
  user: unknown
  transaction(
    work: (context: ScopedContext) => PromiseLike<unknown>,
    options?: TransactionOptions,
  ): Promise<unknown>
  [SCOPE]: Scope
}

interface Transactional {
  $transaction(
    work: (db: object) => Promise<unknown>,
    options?: TransactionOptions,
  ): Promise<unknown>
}

export function entitiesOf(
  scope: Scope,
  listed: readonly string[] | undefined,
  given?: Entities,
): Entities {
  if (scope.database) return databaseEntities(scope.database, listed)
  return scope.db ? clientEntities(scope.db, listed) : standInEntities(listed, given)
}

export function buildContext(
  scope: Scope,
  listed: readonly string[] | undefined,
  user: unknown,
  entities: Entities = entitiesOf(scope, listed),
): ScopedContext {
  const context: ScopedContext = {
    entities,
    user,
    async transaction(this: ScopedContext | undefined, work, options) {
      // `this` is a copy with another user after `{ ...context, user }`, and absent once destructured.
      const self = this?.[SCOPE] ? this : context
      const { db, database } = scope
      // Prisma's promises are lazy, so each must be awaited before the transaction ends.
      if (database) return database.transaction(async () => await work(self), options)
      if (scope.inTransaction) return work(self)
      if (!db) throw noDatabase('context.transaction()')
      return (db as Transactional).$transaction(
        async (tx) =>
          await work(buildContext({ ...scope, db: tx, inTransaction: true }, listed, self.user)),
        options,
      )
    },
    [SCOPE]: scope,
  }
  return context
}

export interface ContextOptions<Entities extends string = string> {
  /** A Prisma client. */
  db?: object | undefined
  /** A database from @app/db, in place of `db`. */
  database?: HostDatabase | undefined
  /** Every model when omitted. */
  entities?: readonly Entities[] | undefined
  /** Anonymous when omitted. */
  user?: object | null | undefined
}

/**
 * Makes a context for code that was not handed one, such as a script or an express route.
 *
 * @example
 * const tasks = await getTasks(undefined, createContext({ db: prisma, user }))
 */
export function createContext<const Entities extends string = EntityName>(
  options: ContextOptions<Entities>,
): Context<Entities & EntityName> {
  const { db, database, entities, user = null } = options
  return buildContext({ db, database }, entities, user) as unknown as Context<Entities & EntityName>
}
