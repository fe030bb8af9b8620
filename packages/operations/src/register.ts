// One interface per concern: a single one would be circular, since operations depend on the context.

/**
 * Registers the app's Prisma client and user, which type every handler's `context`.
 *
 * @example
 * declare module '@app/operations' {
 *   interface RegisterContext { db: PrismaClient; user: { id: number } }
 * }
 */
export interface RegisterContext {}

/**
 * Registers the app's operations, which type the `operations` proxy.
 *
 * @example
 * declare module '@app/operations' {
 *   interface RegisterOperations { operations: typeof import('./server/tasks') }
 * }
 */
export interface RegisterOperations {}

/**
 * Types the fields that plugins, or the handler's `context` option, add to every context.
 *
 * @example
 * declare module '@app/operations' {
 *   interface RegisterContextFields { billing: BillingClient }
 * }
 */
export interface RegisterContextFields {}

export type RegisteredDb = RegisterContext extends { db: infer Db } ? Db : unknown

export type RegisteredUser = RegisterContext extends { user: infer User }
  ? User
  : { id: string | number }
