import { once } from 'node:events'
import { openDatabase } from '@app/db'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { createTasksDatabase } from '../../test/models.js'
import { serve } from '../../test/serve.js'
import { action, HttpError, middleware, query, stream } from '../server/index.js'

let made: Awaited<ReturnType<typeof createTasksDatabase>>
beforeAll(async () => {
  made = await createTasksDatabase('postgresql')
})
afterAll(() => made.close())

/** Another instance of the app, with its own connections. */
async function openInstance(parameters: Record<string, number> = {}) {
  const url = new URL(made.url)
  for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, `${value}`)
  const log = { info() {}, warn() {}, error() {} }
  const database = await openDatabase<any>({ ...made, url: url.href, log })
  onTestFinished(() => database.close())
  return database
}

test('instances share a rate limit exactly, with no table made beforehand', async () => {
  const send = action({ rateLimit: { limit: 5, windowSeconds: 60 }, handler: () => 1 })
  const instances = [
    await serve({ send }, { database: await openInstance() }),
    await serve({ send }, { database: await openInstance() }),
  ]
  const answers = await Promise.all(
    Array.from({ length: 20 }, (_, n) => instances[n % 2]!.call('send', undefined, 1)),
  )
  const refused = answers.filter(({ status }) => status === 429)
  expect([answers.filter(({ status }) => status === 200).length, refused.length]).toEqual([5, 15])
  expect(Number(refused[0]!.headers['retry-after'])).toBeGreaterThan(0)
  expect((await instances[0]!.call('send', undefined, 2)).status).toBe(200)

  await made.database.untrackedSql(
    "UPDATE app_rate_limit.counter SET ends_at = now() - interval '1 s'",
  )
  const third = await serve({ send }, { database: await openInstance() })
  expect((await third.call('send', undefined, 1)).status).toBe(200)
})

test('a NUL in text or JSON is a 422, and a missing row a 404 through middleware', async () => {
  const notFound = middleware({
    handler: (_args, _context, next) =>
      next().catch((error) => Promise.reject(error.code === 'P2025' ? new HttpError(404) : error)),
  })
  const handler = ([model, method, args]: any, { entities }: any) => entities[model][method](args)
  const { call, log } = await serve(
    { run: action({ use: [notFound], handler }) },
    { database: made.database },
  )
  const user = { create: { name: 'json' } }
  for (const args of [
    ['User', 'create', { data: { name: 'a\0' } }],
    ['User', 'findMany', { where: { name: { contains: '\0' } } }],
    ['Task', 'create', { data: { description: '', user, extra: { a: '\0' } } }],
  ]) {
    expect(await call('run', args)).toMatchObject({
      status: 422,
      body: { message: expect.stringContaining('NUL') },
    })
  }
  expect((await call('run', ['User', 'delete', { where: { id: -1 } }])).status).toBe(404)
  expect(log.error).not.toHaveBeenCalled()
})

test('the session travels with the call, and ends with it', async () => {
  const { database } = made
  let later!: Promise<unknown>
  const answered = new AbortController()
  const look = query({
    handler() {
      later = once(answered.signal, 'abort').then(() => database.callerSession())
      return database.currentCall!()?.session
    },
  })
  const { call } = await serve(
    { look },
    { database, authenticate: () => ({ user: { id: 1 }, session: 's1' }) },
  )
  expect((await call('look')).value).toBe('s1')
  answered.abort()
  expect(await later).toBeUndefined()
})

test('a stream announces each write before its next value', async () => {
  const save = stream({
    async *handler(_args: void, { entities }: any) {
      yield 1
      await entities.User.create({ data: { name: 'streamed' } })
      yield 2
    },
  })
  const { url } = await serve({ save }, { database: made.database })
  const text = await (await fetch(`${url}/operations/save`, { method: 'POST' })).text()
  expect(text).toContain(
    '{"json":1}\n\nevent: writes\ndata: ["User"]\n\ndata: {"json":2}\n\nevent: end',
  )
})

test('when its caller leaves, a queued query gives up its place and an action runs on', async () => {
  const database = await openInstance({ connection_limit: 1 })
  const ended: string[] = []
  const handler = (_args: void, { entities }: any) => entities.User.count()
  const noted = (name: string) =>
    middleware({
      handler: (_args, _context, next) =>
        next().then(
          (result) => (ended.push(`${name} ran`), result),
          (error) => Promise.reject((ended.push(`${name} gave up`), error)),
        ),
    })
  const operations = {
    read: query({ use: [noted('query')], handler }),
    write: action({ use: [noted('action')], handler }),
  }
  const { begin, log } = await serve(operations, { database })
  const pool = () => database.postgres!.pools().find(({ name }) => name === 'app')
  const done = new AbortController()
  const holding = database.transaction(
    () => database.client.user.count().then(() => once(done.signal, 'abort')),
    { timeout: 60_000 },
  )
  await expect.poll(pool).toMatchObject({ used: 1, max: 1 })

  const callers = [
    await begin('read', 'content-length: 0'),
    await begin('write', 'content-length: 0'),
  ]
  await expect.poll(pool).toMatchObject({ waiting: 2 })
  for (const { socket } of callers) socket.destroy()
  await expect.poll(() => ended).toEqual(['query gave up'])
  done.abort()
  await holding
  await expect.poll(() => ended).toEqual(['query gave up', 'action ran'])
  expect(log.error).not.toHaveBeenCalled()
})
