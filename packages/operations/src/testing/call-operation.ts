// No `node:` module may be imported here: /testing also loads in DOM environments.
import type { HostDatabase } from '@app/kit/server'
import type { CallerContext } from '../definition.js'
import type { RegisteredUser } from '../register.js'
import { buildContext } from '../server/context.js'
import { isOperation } from '../server/operation.js'

export interface CallOptions {
  /** Who calls. Give the fields that the operation uses. Anonymous when omitted. */
  user?: Partial<RegisteredUser> | null
  /** A Prisma client, or a fake with the same shape: `{ task: { findMany } }`. */
  db?: object
  /** A database from @app/db, in place of `db`. */
  database?: HostDatabase
}

/**
 * Calls a query or an action in this process, with its checks and without HTTP. It rejects with
 * whatever was thrown, unmasked.
 *
 * @example
 * const task = await callOperation(createTask, { description: 'Milk' }, { user: { id: 1 }, db })
 */
export async function callOperation<In, Out>(
  operation: (args: In, context: CallerContext) => Promise<Out>,
  args: NoInfer<In>,
  { user = null, db, database }: CallOptions = {},
): Promise<Out> {
  if (!isOperation(operation as unknown)) {
    throw new TypeError(
      'callOperation() takes what query() or action() returned. Import it from your server code, not from the `operations` proxy.',
    )
  }
  return operation(args, buildContext({ db, database }, undefined, user, {}) as CallerContext)
}
