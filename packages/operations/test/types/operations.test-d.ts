// Compiled by src/define/types.test.ts, which registers a generated Prisma client and a user.
import { expectTypeOf } from 'vitest'
import { z } from 'zod'
import {
  action,
  createContext,
  query,
  type Action,
  type ActionFn,
  type Context,
  type EntityName,
  type Query,
  type QueryFn,
} from '../../src/server/index.js'
import { callOperation } from '../../src/testing/call-operation.js'

type User = { id: number; name: string }

expectTypeOf<EntityName>().toEqualTypeOf<'User' | 'Task' | 'Vote' | 'note'>()

// The context has exactly the listed models, also in a transaction.
const getTitles = query({
  entities: ['Task'],
  handler: (_args, context) => {
    expectTypeOf<keyof typeof context.entities>().toEqualTypeOf<'Task'>()
    expectTypeOf(context.user).toEqualTypeOf<User | null>()
    return context.transaction((tx) => {
      expectTypeOf<keyof typeof tx.entities>().toEqualTypeOf<'Task'>()
      return tx.entities.Task.findMany({ select: { description: true } })
    })
  },
})
expectTypeOf(getTitles).toEqualTypeOf<Query<void, { description: string }[]>>()
query({
  handler: (_, { entities }) => expectTypeOf<keyof typeof entities>().toEqualTypeOf<EntityName>(),
})
query({
  entities: [],
  handler: (_, { entities }) => expectTypeOf<keyof typeof entities>().toBeNever(),
})
// @ts-expect-error no such model
query({ entities: ['Taks'], handler: () => 1 })
// @ts-expect-error a misspelt option
query({ authRequierd: true, handler: () => 1 })
// @ts-expect-error nobody could call it
query({ authRequired: true, auth: false, handler: () => 1 })
// @ts-expect-error authorize must give a boolean
query({ authorize: (_, { user }) => user, handler: () => 1 })

// Callers give the schema's input; authorize and the handler get its output.
const rename = action({
  authRequired: true,
  input: z.object({ id: z.string().transform(Number) }),
  authorize: (args, { user }) => args.id === user.id,
  handler: async (args, { user }) => ({ id: args.id, user }),
})
expectTypeOf(rename).toEqualTypeOf<Action<{ id: string }, { id: number; user: User }>>()
// @ts-expect-error the handler does not take what the schema gives
action({ input: z.string(), handler: (args: number) => args })
// @ts-expect-error not a Standard Schema
action({ input: { parse: () => 1 }, handler: () => 1 })
expectTypeOf(query({ auth: false, handler: (args: { n: 1 }) => args.n })).toEqualTypeOf<
  Query<{ n: 1 }, 1>
>()

// With no schema, `authorize` may stand on either side of a handler that annotates its arguments.
type ById = { id: number }
expectTypeOf([
  query({ authorize: (_, { user }) => !!user, handler: ({ id }: ById, _context) => id }),
  query({ authorize: ({ id }: ById, _context) => id > 0, handler: ({ id }: ById, _context) => id }),
  query({ handler: ({ id }: ById, _context) => id, authorize: ({ id }) => id > 0 }),
]).toEqualTypeOf<Query<ById, number>[]>()
// @ts-expect-error authorize takes other arguments than the handler
query({ authorize: (name: string) => name === '', handler: ({ id }: ById, _context) => id })
// @ts-expect-error authorize does not take what the schema gives
query({ input: z.number(), authorize: (name: string) => name === '', handler: (id) => id })

// Handlers written on their own.
expectTypeOf<QueryFn<void, 1, ['Task', 'User']>>().toEqualTypeOf<
  QueryFn<void, 1, 'Task' | 'User'>
>()
const annotated: QueryFn<{ id: number }, number, 'Task'> = ({ id }, { entities }) =>
  entities.Task.count({ where: { id } })
const satisfying = (async (name, { user }) => ({ name, id: user.id })) satisfies ActionFn<
  string,
  unknown,
  'User',
  true
>
expectTypeOf(query({ entities: ['Task', 'User'], handler: annotated })).toEqualTypeOf<
  Query<{ id: number }, number>
>()
expectTypeOf(query({ handler: annotated })).toEqualTypeOf<Query<{ id: number }, number>>()
expectTypeOf(action({ entities: ['User'], authRequired: true, handler: satisfying })).toEqualTypeOf<
  Action<string, { name: string; id: number }>
>()
// @ts-expect-error the handler needs Task
query({ entities: ['User'], handler: annotated })
// @ts-expect-error the handler needs a user
action({ entities: ['User'], handler: satisfying })
// @ts-expect-error User is not listed
export const unlisted: QueryFn<void, number, 'Task'> = (_, { entities }) => entities.User.count()
// @ts-expect-error the wrong output
export const wrong: ActionFn<void, number> = () => 'one'

// Direct calls.
declare const context: Context<'note', true>
expectTypeOf(rename({ id: '1' }, context))
  .resolves.toHaveProperty('id')
  .toBeNumber()
void getTitles(undefined, createContext({ db: {} }))
expectTypeOf<Context<'Task' | 'User', true>>().toExtend<Context<'Task'>>()
interface Mine extends Context<'note', true> {
  extra: number
}
export const mine: Mine = { ...context, extra: 1 }
// @ts-expect-error the wrong input
void rename({ id: 1 }, context)
// @ts-expect-error no context
void rename({ id: '1' })

expectTypeOf(callOperation(getTitles, undefined, { user: { id: 1 } })).resolves.toEqualTypeOf<
  { description: string }[]
>()
// @ts-expect-error the wrong input
void callOperation(rename, { id: 1 })
// @ts-expect-error the wrong type of id
void callOperation(getTitles, undefined, { user: { id: '1' } })
