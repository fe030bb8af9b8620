import { providers, type TestDatabase } from 'test-support/database'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import {
  connectLive,
  createDatabase,
  logIn,
  startInstance,
  ticketFor,
  type Instance,
} from '../../../test/instance.js'

describe.each(providers)('on %s', (provider) => {
  let db: TestDatabase
  let app: Instance
  let ticket: string | null
  beforeAll(async () => {
    db = await createDatabase(provider)
    app = await startInstance(db.database, { authRequired: true })
    ticket = await ticketFor(app.url, 'get-tasks')
  })
  afterAll(async () => {
    await app.close()
    await db.close()
  })

  const addTask = () => db.database.client.task.create({ data: { text: 'Secret' } })

  async function watching() {
    const live = await connectLive(app.url)
    live.watch(1, ticket)
    await live.settle(ticket)
    return live
  }

  test('a burst of writes gives one message, which holds no data', async () => {
    const live = await watching()
    live.socket.events.length = 0
    for (let i = 0; i < 20; i++) await addTask()
    await expect.poll(live.stale).toEqual([1])
    expect(live.socket.events).toEqual([['stale', [1], expect.any(Number)]])
    await live.settle(ticket)
    expect(live.stale()).toEqual([1])
  })

  test('a write to another model says nothing, and raw SQL counts as every model', async () => {
    const live = await watching()
    await db.database.client.tag.create({ data: {} })
    await live.settle(ticket)
    expect(live.stale()).toEqual([])
    await db.database.client.$executeRawUnsafe('DELETE FROM "Tag"')
    await expect.poll(live.stale).toEqual([1])
  })

  test('nothing is announced before commit, or after a rollback', async () => {
    const live = await watching()
    const rolledBack = db.database.transaction(async () => {
      await addTask()
      throw new Error('Undo')
    })
    await expect(rolledBack).rejects.toThrow('Undo')
    await db.database.transaction(async () => {
      await addTask()
      await live.settle(ticket)
      expect(live.stale()).toEqual([])
    })
    await expect.poll(live.stale).toEqual([1])
  })

  test('a write between the fetch and the watch is reported', async () => {
    const fetchedAt = performance.now()
    await addTask()
    const live = await connectLive(app.url)
    live.watch(1, ticket, fetchedAt)
    live.watch(2, ticket)
    await live.settle(ticket)
    expect(live.stale()).toEqual([1])
  })

  test('a watch that was withdrawn hears nothing', async () => {
    const live = await watching()
    live.watch(2, ticket)
    live.socket.emit('unwatch', 2).emit('unwatch', 1)
    await live.settle(ticket)
    await addTask()
    await live.settle(ticket)
    expect(live.stale()).toEqual([])
  })

  test('only a query that succeeded, and asked, gets a ticket', async () => {
    expect(ticket).toContain('.Task.')
    expect(await ticketFor(app.url, 'get-refused')).toBeNull()
    expect(await ticketFor(app.url, 'get-private')).toBeNull()
    expect(await ticketFor(app.url, 'get-tasks', { 'x-app-live': '' })).toBeNull()
  })

  test("a ticket is good for its own session's socket alone", async () => {
    const [ann, bob] = [await logIn(db.database, 'Ann'), await logIn(db.database, 'Bob')]
    const anns = await ticketFor(app.url, 'get-private', ann.headers)
    const lives = await Promise.all(
      [ann.headers, bob.headers, {}].map((h) => connectLive(app.url, h)),
    )
    for (const live of lives) live.watch(1, anns)
    await addTask()
    await expect
      .poll(() => lives.map((live) => `${live.stale().join()}/${live.refused().join()}`))
      .toEqual(['1/', '/1', '/1'])
  })

  test('malformed watches, and those past the limit, are refused', async () => {
    const live = await connectLive(app.url)
    live.watch(1, ticket!.replace('.Task.', '.User.'))
    live.watch(2, { length: 1 })
    live.socket.emit('watch', 3, [], 0).emit('watch', 4, ticket, 0).emit('watch', 5, [ticket])
    live.socket.emit('watch').emit('unwatch')
    await expect.poll(() => live.refused().toSorted((a, b) => a - b)).toEqual([1, 2, 3, 4, 5])
    for (let id = 1000; id <= 2000; id++) live.watch(id, ticket)
    await expect.poll(() => live.refused().slice(5)).toEqual([2000])
    expect(app.log.error).not.toHaveBeenCalled()
  })
})
