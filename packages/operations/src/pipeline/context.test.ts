import { PrismaLibSql } from '@prisma/adapter-libsql'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { z } from 'zod'
import { createTasksDatabase } from '../../test/models.js'
import { serve } from '../../test/serve.js'
import { action, createContext, crud, HttpError, middleware, query } from '../server/index.js'

const addTask = action({
  entities: ['Task'],
  authRequired: true,
  input: z.string().min(1),
  handler: (description, { entities, user }: any) =>
    entities.Task.create({ data: { description, userId: user.id } }),
})
const models = (context: any) => Object.keys(context.entities).sort()
const run = (entities: any, handler: (context: any) => unknown, define: any = action) =>
  define({ entities, handler: (_args: void, context: any) => handler(context) })

describe.each([
  ['a plain Prisma client', 'sqlite', false],
  ['an observed SQLite database', 'sqlite', true],
  ['an observed PostgreSQL database', 'postgresql', true],
] as const)('with %s', (_name, provider, isObserved) => {
  let made: Awaited<ReturnType<typeof createTasksDatabase>>
  let db: any
  let source: object
  beforeAll(async () => {
    made = await createTasksDatabase(provider)
    db = isObserved
      ? made.database.client
      : new made.PrismaClient({ adapter: new PrismaLibSql({ url: made.url }) })
    source = isObserved ? { database: made.database } : { db }
    await db.user.create({ data: { id: 1, name: 'ann' } })
  })
  beforeEach(() => db.task.deleteMany())
  afterAll(async () => {
    if (!isObserved) await db.$disconnect()
    await made.close()
  })

  test('has exactly the listed models, in transactions and direct calls too', async () => {
    const look = async (context: any) => [
      models(context),
      await context.transaction(async (tx: any) => models(tx)),
      await run(['note'], models)(undefined, context),
    ]
    const operations = { some: run(['Task'], look), none: run([], look), all: run(undefined, look) }
    const { call } = await serve(operations, source)
    const all = ['Task', 'User', 'Vote', 'note']
    expect((await call('some')).value).toEqual([['Task'], ['Task'], ['note']])
    expect((await call('none')).value).toEqual([[], [], ['note']])
    expect((await call('all')).value).toEqual([all, all, ['note']])
  })

  test('a transaction commits or undoes all, nested ones and direct calls included', async () => {
    const context = createContext({ ...source, entities: [], user: { id: 1 } })
    const addTwo = (second: string) =>
      context.transaction(async (tx) => {
        await tx.transaction((inner) => addTask('first', inner))
        return addTask(second, tx)
      })
    await expect(addTwo('')).rejects.toMatchObject({ statusCode: 422 })
    expect(await db.task.count()).toBe(0)
    expect(await addTwo('second')).toMatchObject({ description: 'second' })
    expect(await db.task.count()).toBe(2)
  })

  test("a middleware's transaction holds the rest of the call, with earlier additions", async () => {
    const named = middleware({ handler: (_args, _context, next) => next({ name: 'first' }) })
    const atomic = middleware({ handler: (_args, context, next) => context.transaction(next) })
    const addTwo = action({
      entities: ['Task'],
      use: [named, atomic],
      async handler(second: string, context: any) {
        await context.entities.Task.create({ data: { description: context.name, userId: 1 } })
        await addTask(second, context)
        return models(context)
      },
    })
    const context = createContext({ ...source, user: { id: 1 } })
    await expect(addTwo('', context)).rejects.toMatchObject({ statusCode: 422 })
    expect(await db.task.count()).toBe(0)
    expect([await addTwo('second', context), await db.task.count()]).toEqual([['Task'], 2])
  })

  test("a crud's middleware guards its parts and overrides, before a part's own", async () => {
    const member = middleware({
      authRequired: true,
      handler: (_args, { user }, next) =>
        user.id === 1 ? next({ owner: 1 }) : Promise.reject(new HttpError(403)),
    })
    const ranked = middleware({
      handler: (_args, { owner }: any, next) => next({ rank: owner + 1 }),
    })
    const tasks = crud('Task', {
      use: [member],
      create: {
        use: [ranked],
        fields: ['description'],
        set: ({ owner, rank }) => ({ userId: owner, rank }),
      },
      delete: action({ handler: () => 'deleted' }),
    })
    const { call } = await serve({ tasks }, source)
    expect((await call('tasks.create', { description: 'a' }, 1)).value).toMatchObject({
      userId: 1,
      rank: 2,
    })
    expect((await call('tasks.create', { description: 'a' }, 2)).status).toBe(403)
    const statuses = []
    for (const user of [0, 2, 1])
      statuses.push((await call('tasks.delete', undefined, user)).status)
    expect(statuses).toEqual([401, 403, 200])
  })

  test('an extended client, such as the one that auth guards, has transactions too', async () => {
    const context = createContext({ db: db.$extends({}) })
    const all = await context.transaction(async (tx) => models(tx))
    expect(all).toEqual(['Task', 'User', 'Vote', 'note'])
  })

  test('a direct call is checked, and may be made as another user', async () => {
    const context = createContext(source)
    await expect(addTask('a', context)).rejects.toBeInstanceOf(HttpError)
    const asAnn = { ...context, user: { id: 1 } }
    expect(await asAnn.transaction((tx) => addTask('a', tx))).toMatchObject({ userId: 1 })
  })

  test("a direct call's entities count for its caller, also when that then fails", async () => {
    const outer = run(['User'], async (context) => {
      await addTask('a', context)
      throw new HttpError(409)
    })
    const { call } = await serve({ outer }, source)
    expect(await call('outer', undefined, 1)).toMatchObject({
      status: 409,
      headers: { 'x-app-writes': 'User,Task' },
    })
  })

  test('reports what was observed, or everything when nothing can be', async () => {
    const withUser = ({ entities }: any) => entities.Task.findMany({ include: { user: true } })
    const rename = ({ entities }: any) => entities.User.updateMany({ data: { name: 'ann' } })
    const operations = {
      listed: run(['Task'], withUser, query),
      unlisted: run(undefined, withUser, query),
      rename: run(undefined, rename),
    }
    const { call } = await serve(operations, source)
    const seen = [
      (await call('listed')).headers['x-app-reads'],
      (await call('unlisted')).headers['x-app-reads'],
      (await call('rename')).headers['x-app-writes'],
    ]
    expect(seen).toEqual(isObserved ? ['Task,User', 'Task,User', 'User'] : ['Task', '*', '*'])
  })
})
