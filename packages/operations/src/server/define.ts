import type { Action, Query } from '../definition.js'
import type { Context, EntityName } from './context-types.js'
import { defineOperation, type Settings } from './operation.js'

/** The part of a Standard Schema that carries its types. Comparing no more keeps `tsc` fast. */
export interface InputSchema<In, Args> {
  readonly '~standard': {
    readonly version: 1
    readonly types?: { readonly input: In; readonly output: Args } | undefined
  }
}

/** What `query()` and `action()` take. */
export interface OperationOptions<
  In,
  Args,
  Out,
  Entities extends EntityName,
  AuthRequired extends boolean,
  Authorized,
> {
  /** The models in `context.entities`. Every model when omitted. */
  entities?: readonly Entities[]
  /** Any Standard Schema. Input that fails it gets a 422; the handler is given its output. */
  input?: InputSchema<In, Args>
  /** Anonymous callers get a 401, and `context.user` is never null. */
  authRequired?: AuthRequired
  /** `false` skips the session lookup, and `context.user` is null. */
  auth?: AuthRequired extends true ? true : boolean
  /** Runs after `input`. Anything but `true` gives a 403. */
  authorize?: (
    args: Authorized,
    context: NoInfer<Context<Entities, AuthRequired>>,
  ) => boolean | PromiseLike<boolean>
  handler: (args: Args, context: NoInfer<Context<Entities, AuthRequired>>) => Out
}

/**
 * `authorize` has a type parameter of its own. Sharing `Args` would settle it as `void` whenever
 * `authorize` is written above a handler that annotates its arguments. This ties the two again.
 */
type AuthorizeFits<Args, Authorized> = [Args] extends [Authorized]
  ? unknown
  : [Authorized] extends [void]
    ? unknown
    : { authorize: 'authorize must take the arguments that the handler takes' }

/** Models as a union of names, or as a list like the one in `entities`. */
type EntityNames = EntityName | readonly EntityName[]
type NamesIn<Entities extends EntityNames> = Entities extends readonly EntityName[]
  ? Entities[number]
  : Entities

/**
 * The type of a query's handler that is written on its own.
 *
 * @example
 * const findTask: QueryFn<{ id: number }, Task | null, 'Task'> = ({ id }, context) =>
 *   context.entities.Task.findUnique({ where: { id } })
 */
export type QueryFn<
  In = void,
  Out = unknown,
  Entities extends EntityNames = EntityName,
  AuthRequired extends boolean = false,
> = (args: In, context: Context<NamesIn<Entities>, AuthRequired>) => Out | PromiseLike<Out>

/**
 * The type of an action's handler that is written on its own.
 *
 * @example
 * const clear = ((_args, context) =>
 *   context.entities.Task.deleteMany()) satisfies ActionFn<void, unknown, 'Task'>
 */
export type ActionFn<
  In = void,
  Out = unknown,
  Entities extends EntityNames = EntityName,
  AuthRequired extends boolean = false,
> = QueryFn<In, Out, Entities, AuthRequired>

/**
 * Defines an operation that reads. Clients cache its answers, and refetch them when an action
 * touches one of its entities.
 *
 * @example
 * export const getTasks = query({
 *   entities: ['Task'],
 *   authRequired: true,
 *   handler: (_args, { entities, user }) => entities.Task.findMany({ where: { userId: user.id } }),
 * })
 */
export function query<
  Out,
  Args = void,
  In = Args,
  Entities extends EntityName = EntityName,
  AuthRequired extends boolean = false,
  Authorized = Args,
>(
  options: OperationOptions<In, Args, Out, Entities, AuthRequired, Authorized> &
    AuthorizeFits<Args, Authorized>,
): Query<In, Awaited<Out>> {
  return defineOperation('query', options as unknown as Settings) as Query<In, Awaited<Out>>
}

/**
 * Defines an operation that writes. When it settles, queries that share an entity with it refetch.
 *
 * @example
 * export const createTask = action({
 *   entities: ['Task'],
 *   input: z.object({ description: z.string().min(1) }),
 *   handler: (args, context) => context.entities.Task.create({ data: args }),
 * })
 */
export function action<
  Out,
  Args = void,
  In = Args,
  Entities extends EntityName = EntityName,
  AuthRequired extends boolean = false,
  Authorized = Args,
>(
  options: OperationOptions<In, Args, Out, Entities, AuthRequired, Authorized> &
    AuthorizeFits<Args, Authorized>,
): Action<In, Awaited<Out>> {
  return defineOperation('action', options as unknown as Settings) as Action<In, Awaited<Out>>
}
