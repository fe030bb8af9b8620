import { providers, type TestDatabase } from 'test-support/database'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import {
  connect,
  createDatabase,
  logIn,
  next,
  operations,
  runInstance,
} from '../../test/instance.js'
import type { RealtimeServer } from './index.js'

const whoAmI = (io: RealtimeServer) =>
  io.on('connection', (socket) => socket.on('whoAmI', (reply: any) => reply(socket.data.user)))

describe.each(providers)('on %s', (provider) => {
  let db: TestDatabase
  beforeAll(async () => void (db = await createDatabase(provider)))
  afterAll(() => db.close())

  test('a handler has the user and exactly the listed entities', async () => {
    const { url } = await runInstance(db.database, {
      entities: ['Task'],
      setup(io, { entities }) {
        io.on('connection', (socket) => {
          socket.on('add', async (text: string) => {
            const task = await (entities.Task as any).create({ data: { text } })
            io.emit('added', task.text, socket.data.user, Object.keys(entities))
          })
        })
      },
    })
    const ann = await logIn(db.database, 'Ann')
    const [sender, other] = [await connect(url, ann.headers), await connect(url)]
    sender.emit('add', 'Milk')
    await next(other, 'added')
    other.emit('add', 'Eggs')
    await expect
      .poll(() => sender.events)
      .toEqual([
        ['added', 'Milk', { id: ann.userId, name: 'Ann' }, ['Task']],
        ['added', 'Eggs', null, ['Task']],
      ])
  })

  test('code outside a handler emits to everyone, or to one user', async () => {
    const { url, realtime } = await runInstance(db.database)
    const [ann, bob] = [await logIn(db.database, 'Ann'), await logIn(db.database, 'Bob')]
    const sockets = await Promise.all([ann, ann, bob].map(({ headers }) => connect(url, headers)))
    realtime.toUser(ann.userId).emit('private')
    realtime.io.emit('public')
    await expect
      .poll(() => sockets.map(({ events }) => events.join(' ')))
      .toEqual(['private public', 'private public', 'public'])
    expect(() => realtime.io.emit('count', 1n)).toThrow(/BigInt/)
  })

  test("ending a session drops its sockets and no one else's", async () => {
    const { url } = await runInstance(db.database, { setup: whoAmI })
    const laptop = await logIn(db.database, 'Ann')
    const phone = await logIn(db.database, 'Ann', laptop.userId)
    const [first, second] = [await connect(url, laptop.headers), await connect(url, phone.headers)]
    await db.database.client.authSession.delete({ where: { id: laptop.session } })
    await expect.poll(() => first.connected).toBe(false)
    expect(await second.emitWithAck('whoAmI')).toMatchObject({ name: 'Ann' })
    await db.database.client.authSession.deleteMany({ where: { userId: phone.userId } })
    await expect.poll(() => second.connected).toBe(false)
  })
})

describe('on either database', () => {
  let db: TestDatabase
  beforeAll(async () => void (db = await createDatabase('sqlite')))
  afterAll(() => db.close())

  test('the handshake refuses a foreign origin, unless it is allowed', async () => {
    const allowedOrigins = ['https://admin.example.com']
    const { url, authenticate } = await runInstance(db.database, {}, { allowedOrigins })
    for (const origin of ['https://other.example.com', 'null']) {
      await expect(connect(url, { origin })).rejects.toMatchObject({
        description: { message: 'Unexpected server response: 403' },
      })
    }
    expect(authenticate).not.toHaveBeenCalled()
    for (const origin of [url, ...allowedOrigins]) {
      expect((await connect(url, { origin })).connected).toBe(true)
    }
  })

  test('sockets are served under baseDir only', async () => {
    const { url } = await runInstance(db.database, {}, { baseDir: '/shop' })
    await expect(connect(url)).rejects.toThrow('websocket error')
    expect((await connect(url, {}, { path: '/shop/socket.io' })).connected).toBe(true)
  })

  test('authRequired with no auth stops the start', async () => {
    const started = runInstance(db.database, { authRequired: true }, { authenticate: undefined })
    await expect(started).rejects.toThrow('has `authRequired`, but the app has no auth')
  })

  test.each(['/', '/admin', '/room-7'])('authRequired guards the namespace %s', async (name) => {
    const { url } = await runInstance(db.database, {
      authRequired: true,
      setup(io) {
        const greet = (socket: any) => socket.emit('hello', socket.data.user.name)
        io.on('connection', greet)
        io.of('/admin', greet)
        io.of(/^\/room-\d+$/, greet).use((socket, next) =>
          next(socket.data.user ? undefined : new Error('Ran before the user was known')),
        )
      },
    })
    await expect(connect(url + name)).rejects.toMatchObject({ data: { statusCode: 401 } })
    const socket = await connect(url + name, (await logIn(db.database, 'Ann')).headers)
    await expect.poll(() => socket.events).toEqual([['hello', 'Ann']])
  })

  test('a write to the user updates the socket, and other writes cost no lookup', async () => {
    const { url, authenticate } = await runInstance(db.database, { setup: whoAmI })
    const { client } = db.database
    const [ann, bob] = [await logIn(db.database, 'Ann'), await logIn(db.database, 'Bob')]
    const socket = await connect(url, ann.headers)
    await client.task.create({ data: { text: 'Milk' } })
    await client.task.deleteMany()
    await client.user.update({ where: { id: bob.userId }, data: { name: 'Rob' } })
    await client.user.update({ where: { id: ann.userId }, data: { name: 'Anna' } })
    await expect.poll(() => socket.emitWithAck('whoAmI')).toMatchObject({ name: 'Anna' })
    expect(authenticate).toHaveBeenCalledTimes(2)
    await client.user.delete({ where: { id: ann.userId } })
    await expect.poll(() => socket.connected).toBe(false)
  })

  test('a logout during the handshake is not missed', async () => {
    const { url, authenticate, realtime } = await runInstance(db.database)
    const ann = await logIn(db.database, 'Ann')
    authenticate.mockImplementationOnce(async () => {
      await db.database.client.authSession.delete({ where: { id: ann.session } })
      return { user: { id: ann.userId }, session: ann.session }
    })
    void connect(url, ann.headers).catch(() => {})
    await expect.poll(() => authenticate.mock.calls.length).toBe(2)
    await expect.poll(() => realtime.io.engine.clientsCount).toBe(0)
  })

  test('a session that ends with no write is noticed within a minute', async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
    onTestFinished(() => void vi.useRealTimers())
    const { url, authenticate } = await runInstance(db.database, { setup: whoAmI })
    const socket = await connect(url, (await logIn(db.database, 'Ann')).headers)

    authenticate.mockRejectedValueOnce(new Error('The database is down'))
    vi.advanceTimersByTime(60_000)
    expect(await socket.emitWithAck('whoAmI')).toMatchObject({ name: 'Ann' })
    expect(authenticate).toHaveBeenCalledTimes(2)

    authenticate.mockResolvedValueOnce(null)
    vi.advanceTimersByTime(60_000)
    expect(await next(socket, 'disconnect')).toBe('transport close')
  })

  test('a client whose session could not be looked up tries again', async () => {
    const { url, authenticate, log } = await runInstance(db.database, { setup: whoAmI })
    authenticate.mockRejectedValueOnce(new Error('The database is down'))
    const { headers } = await logIn(db.database, 'Ann')
    const socket = await connect(url, headers, { reconnection: true, reconnectionDelay: 10 })
    expect(await socket.emitWithAck('whoAmI')).toMatchObject({ name: 'Ann' })
    expect(log.error).toHaveBeenCalledOnce()
  })

  test('stopping closes connections in the way that makes clients come back', async () => {
    const { url, close, realtime } = await runInstance(db.database)
    const reason = next(await connect(url), 'disconnect')
    await close()
    expect(await reason).toBe('transport close')
    expect(() => realtime.io).toThrow(/Realtime is not running/)
  })

  test("a handler can call an operation as the socket's user", async () => {
    const { url } = await runInstance(db.database, {
      setup: (io, context) =>
        io.on('connection', (socket) =>
          socket.on('ask', (reply: any) =>
            operations
              .getPrivate(undefined, { ...context, user: socket.data.user })
              .then(reply, (error) => reply(error.statusCode)),
          ),
        ),
    })
    const ann = await connect(url, (await logIn(db.database, 'Ann')).headers)
    expect(await ann.emitWithAck('ask')).toMatch(/^Ann \d+$/)
    expect(await (await connect(url)).emitWithAck('ask')).toBe(401)
  })

  test("a client with Socket.IO's defaults polls, then upgrades, as its user", async () => {
    const { url } = await runInstance(db.database, { setup: whoAmI })
    const ann = await logIn(db.database, 'Ann')
    const upgrading = await connect(url, ann.headers, { transports: ['polling', 'websocket'] })
    const polling = await connect(url, ann.headers, { transports: ['polling'] })
    await expect.poll(() => upgrading.io.engine.transport.name).toBe('websocket')
    for (const socket of [upgrading, polling]) {
      expect(await socket.emitWithAck('whoAmI')).toMatchObject({ name: 'Ann' })
    }
    await db.database.client.authSession.delete({ where: { id: ann.session } })
    await expect.poll(() => [upgrading.connected, polling.connected]).toEqual([false, false])
  })

  test('another site cannot poll, by fetch or by a script tag', async () => {
    const friend = 'https://admin.example.com'
    const { url } = await runInstance(db.database, {}, { allowedOrigins: [friend] })
    const open = (query: string, headers = {}) =>
      fetch(`${url}/socket.io/?EIO=4&transport=polling${query}`, { headers })
    expect((await open('', { origin: 'https://other.example.com' })).status).toBe(403)
    expect((await open('&j=0')).status).toBe(403)
    const { status, headers } = await open('', { origin: friend })
    expect([status, headers.get('access-control-allow-origin')]).toEqual([200, friend])
  })

  test('mistakes in the definition are named, with their fixes', async () => {
    const config: any = { authRequierd: true, entities: ['Tsak'], setup: 'listen' }
    await expect(runInstance(db.database, config)).rejects.toThrow(
      [
        'defineRealtime() has an unknown option `authRequierd`. Did you mean `authRequired`?',
        'defineRealtime() has an invalid `setup`. It must be a function of (io, context).',
        'defineRealtime() lists the entity `Tsak`, which is not a model in schema.prisma. Did you mean `Task`?',
      ].join('\n'),
    )
    await expect(runInstance(db.database, whoAmI as any)).rejects.toThrow(/an object of options/)
    const setup = () => Promise.reject(new Error('No start'))
    await expect(runInstance(db.database, { setup })).rejects.toThrow('No start')
  })
})
