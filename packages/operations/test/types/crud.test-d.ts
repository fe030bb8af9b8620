// Compiled by src/define/types.test.ts, which registers a generated Prisma client and a user.
import { expectTypeOf } from 'vitest'
import { z } from 'zod'
import { createClient } from '../../src/client/proxy.js'
import { action, crud, query, type Context, type CrudPage } from '../../src/server/index.js'

const mine = ({ user }: Context<'Task', true>) => ({ userId: user.id })

const tasks = crud('Task', {
  get: { where: ({ user }) => ({ userId: user.id }) },
  getAll: {
    where: mine,
    select: ['id', 'dueAt'],
    orderBy: { isDone: 'asc', createdAt: 'desc', description: 'asc' },
  },
  create: {
    fields: ['description', 'priority'],
    set: mine,
    input: z.object({ description: z.string() }),
  },
  update: {
    where: mine,
    fields: ['isDone', 'dueAt'],
    authorize: (args, { user }) => args.id === user.id,
  },
  delete: action({ input: z.array(z.number()), handler: (ids) => ids.length }),
})
const notes = crud('note', {
  key: 'slug',
  entities: ['User'],
  get: {
    authRequired: false,
    where: ({ user, entities }) => {
      expectTypeOf(user).toEqualTypeOf<{ id: number; name: string } | null>()
      expectTypeOf<keyof typeof entities>().toEqualTypeOf<'note' | 'User'>()
      return user ? 'all' : { user: { name: 'ann' } }
    },
  },
  getAll: query({ handler: () => 'overridden' }),
})
const client = createClient<{ tasks: typeof tasks; notes: typeof notes }>({})

const task = await client.tasks.get({ id: 1 })
expectTypeOf(task.priority).toEqualTypeOf<'LOW' | 'HIGH'>()
expectTypeOf(await client.tasks.getAll()).toEqualTypeOf<
  CrudPage<{ id: number; dueAt: Date | null }>
>()
await client.tasks.getAll({ cursor: null, limit: 5 })
await client.tasks.create({ description: 'Milk' })
await client.tasks.update({ id: 1, dueAt: null })
expectTypeOf(await client.tasks.delete([1])).toBeNumber()
expectTypeOf(await client.notes.get({ slug: 'a' })).toEqualTypeOf<{
  slug: string
  userId: number
}>()
expectTypeOf(await client.notes.getAll()).toBeString()
expectTypeOf<keyof typeof notes>().toEqualTypeOf<'get' | 'getAll'>()

// @ts-expect-error description is required
await client.tasks.create({})
// @ts-expect-error userId is not writable
await client.tasks.create({ description: 'Milk', userId: 2 })
// @ts-expect-error no operators
await client.tasks.update({ id: 1, isDone: { set: true } })
// @ts-expect-error the key is required
await client.tasks.update({ isDone: true })

// @ts-expect-error which rows?
crud('Task', { getAll: {} })
// @ts-expect-error which fields?
crud('Task', { update: { where: 'all' } })
// @ts-expect-error a relation is not writable
crud('Task', { create: { fields: ['user'] } })
// @ts-expect-error no such column
crud('Task', { get: { where: () => ({ owner: 1 }) } })
// @ts-expect-error an anonymous caller has no id
crud('Task', { get: { authRequired: false, where: mine } })
crud('Task', { getAll: { where: 'all', orderBy: { dueAt: 'asc', price: 'desc' } } })
// @ts-expect-error JSON cannot be compared
crud('Task', { getAll: { where: 'all', orderBy: { extra: 'asc' } } })
crud('Task', { getAll: { where: 'all', orderBy: { priority: 'asc' } } })
// @ts-expect-error delete must be an action
crud('Task', { delete: query({ handler: () => 1 }) })
// @ts-expect-error no such model
crud('Taks', {})

// A literal 'all' and an async filter keep their types.
crud('Task', { get: { where: async ({ user }) => (user.id === 1 ? 'all' : { priority: 'HIGH' }) } })

const votes = crud('Vote', { key: ['taskId', 'voter'], delete: { where: 'all' } })
expectTypeOf(votes.delete).parameter(0).toEqualTypeOf<{ taskId: number; voter: string }>()
