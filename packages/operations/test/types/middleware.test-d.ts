// Compiled by src/define/types.test.ts, which registers a generated Prisma client and a user.
/* oxlint-disable react-hooks/rules-of-hooks -- this file is compiled, and never run */
import { expectTypeOf } from 'vitest'
import { z } from 'zod'
import { createClient, fieldErrors, useAction, useQuery, useStream } from '../../src/index.js'
import {
  action,
  crud,
  middleware,
  query,
  stream,
  type Action,
  type Context,
  type Query,
  type Stream,
} from '../../src/server/index.js'

type User = { id: number; name: string }

const owner = middleware({
  authRequired: true,
  async handler({ taskId }: { taskId: number }, { entities, user }, next) {
    const where = { id: taskId, userId: user.id }
    return next({ task: await entities.Task.findFirstOrThrow({ where }) })
  },
})
const timed = middleware({ handler: (_args, _context, next) => next() })
const urgent = middleware({
  use: [owner],
  handler: (_args, { task, user }, next) => next({ label: `${user.name} ${task.rank}` }),
})
const atomic = middleware({ handler: (_args, context, next) => context.transaction(next) })
const role = middleware({ handler: (_args, _context, next) => next({ role: 'admin' as const }) })
const input = z.object({ taskId: z.number(), text: z.string() })

// What middleware adds is typed in authorize, in the handler and in a transaction.
const rename = action({
  entities: ['note'],
  input,
  use: [timed, urgent, atomic],
  authorize: ({ text }, { task }) => text !== task.description,
  handler(_args, context) {
    expectTypeOf(context.user).toExtend<User>()
    expectTypeOf<keyof typeof context.entities>().toEqualTypeOf<'note'>()
    return context.transaction(async (tx) => [tx.label, tx.task.description])
  },
})
expectTypeOf(rename).toEqualTypeOf<Action<{ taskId: number; text: string }, string[]>>()
query({ use: [owner], handler: ({ taskId }: { taskId: number }, { task }) => taskId + task.id })
expectTypeOf(query({ use: [timed], handler: (_args, { user }) => user })).toEqualTypeOf<
  Query<void, User | null>
>()
// @ts-expect-error nothing added a task
query({ use: [timed], handler: (_args, { task }) => task })
// @ts-expect-error the arguments have no taskId
query({ use: [timed, owner], input: z.object({ id: z.number() }), handler: () => 1 })
// @ts-expect-error a taskId of another type, needed through another middleware
action({ use: [urgent], input: z.object({ taskId: z.string() }), handler: () => 1 })
// @ts-expect-error nor with an output
query({ use: [owner], output: z.number(), handler: (_args, { task }) => task.id })
// @ts-expect-error there are no arguments
query({ use: [owner], handler: () => 1 })
// @ts-expect-error not a middleware
query({ use: [() => 1], handler: () => 1 })
// @ts-expect-error it must return what next() gave
middleware({ handler: async (_args, _context, next) => !!(await next()) })
// @ts-expect-error an anonymous caller has no id
middleware({ handler: (_args, { user }, next) => next({ id: user.id }) })

// Cruds.
crud('Vote', {
  key: ['taskId', 'voter'],
  use: [owner],
  get: { where: ({ task }) => ({ taskId: task.id }) },
  delete: { use: [role], where: ({ task, role }) => ({ taskId: task.id, voter: role }) },
})
// @ts-expect-error only delete has a role
crud('Task', { get: { where: ({ role }) => role && 'all' }, delete: { use: [role], where: 'all' } })
// @ts-expect-error getAll has no taskId
crud('Vote', { key: ['taskId', 'voter'], use: [owner], getAll: { where: 'all' } })
// @ts-expect-error a task's key is no taskId
crud('Task', { get: { use: [owner], where: 'all' } })

// Callers get the output of `output`, and the handler must give its input.
const output = z.object({ id: z.number(), state: z.enum(['open', 'done']) })
expectTypeOf(
  query({ output, handler: async (_args) => ({ id: 1, state: 'open', secret: '' }) }),
).toEqualTypeOf<Query<void, { id: number; state: 'open' | 'done' }>>()
query({ output, input, handler: async (args) => ({ id: args.taskId, state: 'open' }) })
query({ output, input, handler: (args) => ({ id: args.taskId, state: 'open' }) })
stream({
  output,
  input,
  async *handler(args) {
    yield { id: args.taskId, state: 'open' }
  },
})
// @ts-expect-error the result lacks a field
query({ output, handler: () => ({ id: 1 }) })
// @ts-expect-error the annotation does not change what the handler gives
export const wrong: Query<void, string> = query({ handler: () => 1 })
// @ts-expect-error only a query may be a GET
action({ http: { method: 'GET', path: '/api/x' }, handler: () => 1 })
// @ts-expect-error a query takes no files
query({ files: { maxBytes: 1 }, handler: () => 1 })

// Streams.
const chat = stream({
  input,
  use: [owner],
  async *handler({ text }, { task }) {
    yield text + task.description
  },
})
expectTypeOf(chat).toEqualTypeOf<Stream<{ taskId: number; text: string }, string>>()
declare const context: Context
for await (const token of chat({ taskId: 1, text: '' }, context)) expectTypeOf(token).toBeString()
// @ts-expect-error not a generator
stream({ handler: () => 1 })

const save = action({
  input: z.object({
    title: z.string(),
    due: z.date(),
    tags: z.array(z.object({ name: z.string() })),
  }),
  handler: () => 1,
})
const api = createClient<{ chat: typeof chat; save: typeof save }>()
for await (const token of api.chat({ taskId: 1, text: '' })) expectTypeOf(token).toBeString()
expectTypeOf(useStream(api.chat).values).toEqualTypeOf<readonly string[]>()
// @ts-expect-error the arguments are required
void useStream(api.chat).start()
// @ts-expect-error a stream is not a query
useQuery(api.chat, { taskId: 1, text: '' })
// @ts-expect-error an action is not a stream
useStream(api.save)

// Field errors are named after the input.
const errors = fieldErrors(useAction(api.save), null)
expectTypeOf([errors.title, errors['tags.0.name'], errors.root]).toEqualTypeOf<
  (string | undefined)[]
>()
// @ts-expect-error no such field
expectTypeOf(fieldErrors(api.save, null).titel)
// @ts-expect-error a Date has no fields
expectTypeOf(errors['due.getTime'])
