import { providers } from 'test-support/database'
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest'
import { z } from 'zod'
import { createTasksDatabase } from '../../../test/models.js'
import { serve } from '../../../test/serve.js'
import { serialize } from '../../wire/index.js'
import { createContext, createOperationsHandler, crud, query } from '../../server/index.js'

const mine = ({ user }: any) => ({ userId: user.id })
const fields = ['description', 'rank', 'priority', 'dueAt', 'price', 'views', 'file', 'extra']
const tasks = crud('Task', {
  get: { where: mine },
  getAll: { where: mine, pageSize: 3 },
  create: { fields, set: mine },
  update: { where: mine, fields },
  delete: { where: mine },
})

describe.each(providers)('on %s', (provider) => {
  let made: Awaited<ReturnType<typeof createTasksDatabase>>
  let db: any
  const start = (operations: object = { tasks }) =>
    serve(operations, { database: made.database, Decimal: made.Prisma.Decimal })
  const asAnn = () => createContext({ database: made.database, user: { id: 1 } })

  beforeAll(async () => {
    made = await createTasksDatabase(provider)
    db = made.database.client
    await db.user.createMany({ data: ['ann', 'bob'].map((name, i) => ({ id: i + 1, name })) })
  })
  beforeEach(async () => {
    await db.task.deleteMany()
    await db.task.create({ data: { id: 900, description: "ann's", userId: 1 } })
  })
  afterAll(() => made.close())

  test('creates, reads, updates and deletes', async () => {
    const { call } = await start()
    const { value: task, headers } = await call('tasks.create', { description: 'Milk' }, 2)
    const { id } = task
    expect(task).toMatchObject({ description: 'Milk', userId: 2, createdAt: expect.any(Date) })
    expect(headers['x-app-writes']).toBe('Task')
    expect((await call('tasks.get', { id }, 2)).value).toEqual(task)
    expect((await call('tasks.getAll', undefined, 2)).value).toEqual({
      items: [task],
      nextCursor: null,
    })
    const changes = { id, rank: 4, description: undefined }
    expect((await call('tasks.update', changes, 2)).value).toEqual({ ...task, rank: 4 })
    expect((await call('tasks.delete', { id }, 2)).value).toMatchObject({ id })
    expect((await call('tasks.get', { id }, 2)).status).toBe(404)
  })

  test("needs a user, and another's row is as good as absent", async () => {
    const { call } = await start()
    for (const part of Object.keys(tasks)) expect((await call(`tasks.${part}`)).status).toBe(401)
    expect((await call('tasks.get', { id: 900 }, 2)).status).toBe(404)
    expect((await call('tasks.update', { id: 900, rank: 1 }, 2)).status).toBe(404)
    expect((await call('tasks.update', { id: 900 }, 2)).status).toBe(404)
    expect((await call('tasks.delete', { id: 900 }, 2)).status).toBe(404)
    expect(await db.task.findMany()).toMatchObject([{ id: 900, rank: 0 }])
  })

  test('Decimal, Bytes, BigInt, Date and Json make the round trip, and can be cleared', async () => {
    const { post, call } = await start()
    const values = {
      price: new made.Prisma.Decimal('19.99'),
      file: new Uint8Array([0, 255]),
      views: 2n ** 62n,
      dueAt: new Date(86_400_001),
      extra: { set: [1], increment: 1 },
    }
    const { body } = await post('tasks.update', serialize({ id: 900, ...values }), {
      'x-user': '1',
    })
    expect(await db.task.findFirst()).toMatchObject(values)
    expect([body.json.price, body.meta.values.price]).toEqual([
      '19.99',
      [['custom', 'prisma.decimal']],
    ])
    expect(body.meta.values.file).toEqual([['typed-array', 'Uint8Array']])
    const nulls = { price: null, file: null, views: null, dueAt: null, extra: null }
    expect((await call('tasks.update', { id: 900, ...nulls }, 1)).value).toMatchObject(nulls)
  })

  test.each<[string, object, string]>([
    ['create', { description: 'a', userId: 2 }, 'userId'],
    ['create', { description: 'a', id: 5 }, 'id'],
    ['create', {}, 'description'],
    ['update', { id: 900, user: { update: { name: 'x' } } }, 'user'],
    ['update', { id: 900, rank: { increment: 1 } }, 'rank'],
    ['update', { id: 900, description: { set: 'x' } }, 'description'],
    ['update', { id: 900, description: null }, 'description'],
    ['update', { id: 900, description: 'a\0' }, 'description'],
    ['update', { id: 900, rank: 1.5 }, 'rank'],
    ['update', { id: 900, priority: 'URGENT' }, 'priority'],
    ['update', { id: 900, dueAt: '2026-02-31T00:00:00Z' }, 'dueAt'],
    ['update', { id: 900, price: '1e999999999' }, 'price'],
    ['update', { id: 900, views: 2n ** 63n }, 'views'],
    ['update', { id: 900, extra: [{ $type: 'FieldRef' }] }, 'extra'],
    ['update', { id: 900, extra: { __prismaRawParameters__: true, values: 1 } }, 'extra'],
    ['update', { rank: 1 }, 'id'],
    ['delete', { id: { gt: 0 } }, 'id'],
    ['get', { id: undefined }, 'id'],
    ['get', { id: 900, include: { user: true } }, 'include'],
    ['getAll', { where: {} }, 'where'],
    ['getAll', { limit: -1 }, 'limit'],
    ['getAll', { cursor: 'nonsense' }, 'cursor'],
    ['getAll', { cursor: Buffer.from('{"json":[{"not":0}]}').toString('base64url') }, 'cursor'],
  ])('%s refuses %o', async (part, args, field) => {
    await expect((tasks as any)[part](args, asAnn())).rejects.toMatchObject({
      statusCode: 422,
      data: { issues: [{ path: [field] }] },
    })
  })

  test('an id too large for its column is no server error', async () => {
    const { call } = await start()
    expect([404, 422]).toContain((await call('tasks.get', { id: 2 ** 40 }, 1)).status)
  })

  test('a filter with a hole in it matches nothing', async () => {
    const remove = (where: any) => crud('Task', { delete: { where } }).delete({ id: 900 }, asAnn())
    await expect(remove(() => ({ user: { id: undefined } }))).rejects.toThrow(
      '`where.user.id` has no',
    )
    await expect(remove(() => {})).rejects.toThrow('`where` has no usable value')
    await expect(remove(() => ({ OR: [] }))).rejects.toMatchObject({ statusCode: 404 })
    await expect(remove(() => ({ id: 1 }))).rejects.toMatchObject({ statusCode: 404 })
    const { getAll } = crud('Task', { getAll: { where: () => ({ OR: [] }) } })
    expect((await getAll(undefined, asAnn())).items).toEqual([])
    expect(await db.task.count()).toBe(1)
  })

  test('a relation cannot be made writable', async () => {
    const { update } = crud('Task', { update: { where: 'all', fields: ['user'] } })
    await expect(update({ id: 900 }, asAnn())).rejects.toThrow('`user`, which is not a column')
  })

  test.each<any>([
    {},
    { id: 'desc' },
    { isDone: 'desc', rank: 'asc' },
    { isDone: 'asc', createdAt: 'desc' },
    { dueAt: 'asc' },
    { dueAt: 'desc', views: 'asc' },
  ])('pages by %j with no gap or repeat, though each page is deleted', async (orderBy) => {
    const data = Array.from({ length: 10 }, (_, i) => ({
      description: `${i}`,
      isDone: i % 2 === 0,
      rank: i % 3,
      createdAt: new Date(i % 4),
      dueAt: i < 4 ? new Date(i % 2) : null,
      views: i % 3 === 0 ? null : i % 2,
      userId: i === 5 ? 2 : 1,
    }))
    await db.task.createMany({ data })
    const order = [
      ...Object.entries(orderBy).map(([name, sort]) => ({
        [name]: name === 'dueAt' || name === 'views' ? { sort, nulls: 'last' } : sort,
      })),
      { id: orderBy.id ?? 'asc' },
    ]
    const expected = await db.task.findMany({
      where: { userId: 1 },
      orderBy: order,
      select: { id: true },
    })
    const { getAll } = crud('Task', {
      getAll: { where: mine, orderBy, pageSize: 3, select: ['id'] },
    })

    const pages = []
    let cursor
    do {
      const page: any = await getAll({ cursor, limit: 1000 }, asAnn())
      pages.push(page.items)
      await db.task.delete({ where: page.items.at(-1) })
      cursor = page.nextCursor
    } while (cursor)
    expect(pages.map((page) => page.length)).toEqual([3, 3, 3, 1])
    expect(pages.flat()).toEqual(expected)
  })

  test('a plain Prisma client cannot page by a column that holds nulls', async () => {
    const { getAll } = crud('Task', { getAll: { where: 'all', orderBy: { dueAt: 'asc' } } })
    const context = createContext({ db, user: { id: 1 } })
    await expect(getAll(undefined, context)).rejects.toThrow('cannot order by `dueAt`')
  })

  test.each<[string, any, string]>([
    ['Task', { create: { fields: ['descripton'] } }, 'Did you mean `description`?'],
    ['Task', { get: { where: 'all', select: ['user'] } }, '`select` of `it.get` has `user`'],
    ['Task', { getAll: { where: 'all', orderBy: { rnak: 'asc' } } }, 'Did you mean `rank`?'],
    [
      'Task',
      { getAll: { where: 'all', orderBy: { rank: 'asc', priority: 'asc' } } },
      'put an enum first',
    ],
    ['note', { delete: { where: 'all' } }, 'Name a unique column as `key`'],
  ])('a mistaken column of %s stops the start: %j', (entity, options, text) => {
    const operations = { it: crud(entity, options) }
    expect(() => createOperationsHandler({ operations, database: made.database })).toThrow(text)
    expect(() => createOperationsHandler({ operations, db })).toThrow(text)
  })

  test('a key that is not unique stops the start, unless no part needs one', () => {
    const handlerFor = (options: any) => () =>
      createOperationsHandler({
        operations: { it: crud('note', options) },
        database: made.database,
      })
    expect(handlerFor({ key: 'userId', get: { where: 'all' } })).toThrow('not a unique key')
    expect(handlerFor({ key: ['slug', 'userId'], get: { where: 'all' } })).toThrow(
      'not a unique key',
    )
    expect(handlerFor({ create: { fields: ['slug'] } })).not.toThrow()
  })

  test('takes public parts, schemas, authorize and overrides; other parts do not exist', async () => {
    const custom = crud('Task', {
      entities: ['User'],
      get: { authRequired: false, where: 'all', select: ['description'] },
      getAll: query({ handler: () => 'overridden' }),
      update: {
        where: 'all',
        fields: ['description', 'rank'],
        input: z.object({ description: z.string().trim().min(1) }),
        authorize: async (_args, { entities, user }: any) =>
          (await entities.User.findUnique({ where: user })).name === 'ann',
      },
    })
    const { call } = await start({ custom })
    const changes = { id: 900, description: ' a ', rank: 2 }
    expect((await call('custom.get', { id: 900 })).value).toEqual({ description: "ann's" })
    expect((await call('custom.getAll')).value).toBe('overridden')
    expect((await call('custom.update', changes, 2)).status).toBe(403)
    expect((await call('custom.update', { id: 900, description: ' ' }, 1)).status).toBe(422)
    expect((await call('custom.update', changes, 1)).value).toMatchObject({
      description: 'a',
      rank: 2,
    })
    expect((await call('custom.delete', { id: 900 }, 1)).status).toBe(404)
  })

  test('takes another key, and reports conflicts and missing references', async () => {
    const notes = crud('note', {
      key: 'slug',
      get: { where: mine },
      create: { fields: ['slug', 'userId'] },
      update: { where: mine, fields: ['userId'] },
    })
    const { call } = await start({ notes })
    const create = async (args: object) => (await call('notes.create', args, 1)).status
    expect(await create({ slug: 'a', userId: 1 })).toBe(200)
    expect(await create({ slug: 'a', userId: 1 })).toBe(409)
    expect(await create({ slug: 'b', userId: 99 })).toBe(409)
    expect(await create({ slug: 'b' })).toBe(422)
    expect((await call('notes.update', { slug: 'a', userId: null }, 1)).status).toBe(422)
    expect((await call('notes.get', { slug: 'a' }, 1)).value).toEqual({ slug: 'a', userId: 1 })
  })

  test('takes a compound key, in any order', async () => {
    const data = ['ann', 'bob'].flatMap((voter) => [1, 2].map((taskId) => ({ taskId, voter })))
    await db.vote.createMany({ data })
    onTestFinished(() => db.vote.deleteMany())
    const where = () => ({ voter: 'ann' })
    const votes = crud('Vote', {
      key: ['voter', 'taskId'],
      get: { where },
      update: { where, fields: ['stars'] },
      delete: { where },
    })
    const { call } = await start({ votes })
    const key = { taskId: 2, voter: 'ann' }
    await call('votes.update', { ...key, stars: 5 }, 1)
    expect((await call('votes.get', key, 1)).value).toMatchObject({ ...key, stars: 5 })
    expect((await call('votes.delete', { taskId: 2 }, 1)).status).toBe(422)
    expect((await call('votes.delete', { ...key, voter: 'bob' }, 1)).status).toBe(404)
    expect((await call('votes.delete', key, 1)).status).toBe(200)
    expect(await db.vote.count({ where: { stars: 0 } })).toBe(3)
  })

  test.each([
    ['asc', 'a1 a4 b1 a2 b2 b5 a0 a3'],
    ['desc', 'a2 b2 b5 a1 a4 b1 a0 a3'],
  ] as const)("pages by an enum, %s in the schema's order", async (mood, expected) => {
    const data = expected.split(' ').map(([voter, id]) => {
      return { voter, taskId: Number(id), mood: [null, 'LOW', 'HIGH'][Number(id) % 3] }
    })
    await db.vote.createMany({ data: data.toReversed() })
    const { getAll } = crud('Vote', {
      key: ['voter', 'taskId'],
      getAll: { where: 'all', orderBy: { mood }, pageSize: 2 },
    })
    const seen = []
    let cursor
    do {
      const page: any = await getAll({ cursor }, asAnn())
      seen.push(...page.items.map(({ voter, taskId }: any) => voter + taskId))
      await db.vote.deleteMany({ where: { OR: page.items } })
      cursor = page.nextCursor
    } while (cursor)
    expect(seen.join(' ')).toBe(expected)
  })

  if (provider === 'postgresql') {
    test.each(['database', 'db'])(
      'a list column takes a list, and no operator (%s)',
      async (kind) => {
        const context = kind === 'db' ? createContext({ db, user: { id: 1 } }) : asAnn()
        const { update } = crud('Task', {
          update: { where: mine, fields: ['labels', 'log', 'rank'] },
        })
        const lists = { labels: ['a'], log: [{ push: 1 }] }
        expect(await update({ id: 900, ...lists }, context)).toMatchObject(lists)
        for (const bad of [
          { labels: { push: 'b' } },
          { log: { push: 1 } },
          { labels: [1] },
          { rank: [1] },
        ]) {
          await expect(update({ id: 900, ...bad }, context)).rejects.toMatchObject({
            statusCode: 422,
          })
        }
      },
    )
  }
})
