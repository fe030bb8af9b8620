import { providers, type TestDatabase } from 'test-support/database'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { createBlog, emptyBlog, observe } from '../../test/blog.js'

function gate() {
  let open!: () => void
  return { opened: new Promise<void>((resolve) => (open = resolve)), open }
}

describe.each(providers)('on %s', (provider) => {
  let blog: TestDatabase
  let database: TestDatabase['database']
  let db: any
  const add = (name: string, client = db) => client.tag.create({ data: { name } })
  const names = async () => (await db.tag.findMany()).map((tag: any) => tag.name).sort()
  const failure = new Error('changed my mind')

  beforeAll(async () => {
    blog = await createBlog(provider)
    database = blog.database
    db = database.client
  })
  afterAll(() => blog.close())
  beforeEach(() => emptyBlog(database))

  test('announces once, at the commit', async () => {
    const heard: unknown[] = []
    const unsubscribe = database.changes.subscribe((changes) =>
      heard.push([database.inTransaction(), changes.map(({ id }) => id)]),
    )
    const result = await database.transaction(async () => {
      await add('a')
      await add('b')
      expect(database.inTransaction()).toBe(true)
      expect(heard).toEqual([])
      expect(await database.detached(names)).toEqual([])
      return names()
    })
    unsubscribe()
    expect(result).toEqual(['a', 'b'])
    expect(heard).toEqual([[false, ['a', 'b']]])
  })

  test('a rollback undoes every kind of call, and announces none', async () => {
    const $allOperations = async ({ args, query }: any) => query(await args)
    const view = database.extend([(it: any) => it.$extends({ query: { $allOperations } })])
    const seen = await observe(database, () =>
      database.transaction(async () => {
        await add('plain')
        await add('extended', view.client)
        await db.$executeRaw`INSERT INTO "Tag" VALUES ('raw')`
        await database.untrackedSql(`INSERT INTO "Tag" VALUES ('untracked')`)
        await database.transaction(() => add('nested'))
        await db.$transaction((tx: any) => add('callback', tx))
        await view.client.$transaction([add('batch', view.client)])
        expect(await names()).toHaveLength(7)
        throw failure
      }),
    )
    expect(seen).toMatchObject({ error: failure, writes: [], changes: [] })
    expect(await names()).toEqual([])
  })

  test("the client's own $transaction announces nothing when it fails, in either form", async () => {
    const callback = async (tx: any) => {
      await add('a', tx)
      await add('b')
      throw failure
    }
    for (const input of [callback, [add('a'), add('a')]]) {
      const seen = await observe(database, () => db.$transaction(input))
      expect(seen).toMatchObject({ error: expect.any(Error), writes: [], changes: [] })
    }
    expect(await names()).toEqual([])
  })

  test('tx.$transaction is still a savepoint', async () => {
    const { changes } = await observe(database, () =>
      db.$transaction(async (tx: any) => {
        await add('kept', tx)
        const inner = async (nested: any) => add('undone', nested).then(() => add('kept', nested))
        await expect(tx.$transaction(inner)).rejects.toMatchObject({ code: 'P2002' })
      }),
    )
    expect(changes.map(({ id }) => id)).toEqual(['kept'])
    expect(await names()).toEqual(['kept'])
  })

  test('half of an inner transaction is never committed, even when its error is caught', async () => {
    const half = () => database.transaction(() => add('half').then(() => Promise.reject(failure)))
    await expect(database.transaction(() => half().catch(() => {}))).rejects.toMatchObject({
      message: expect.stringContaining('a transaction inside it failed'),
      cause: failure,
    })
    await db.$transaction(async (tx: any) => {
      await add('kept')
      await database.transaction(() => Promise.reject(failure)).catch(() => {})
      await tx.$transaction(half).catch(() => {})
    })
    expect(await names()).toEqual(['kept'])
  })

  test("a write beside another request's rolled-back transaction survives", async () => {
    const [begun, asked] = [gate(), gate()]
    const doomed = database.transaction(async () => {
      await add('doomed')
      begun.open()
      await asked.opened
      throw failure
    })
    await begun.opened
    const beside = add('beside').then()
    expect(await names()).not.toContain('doomed')
    asked.open()
    await expect(doomed).rejects.toBe(failure)
    await beside
    expect(await names()).toEqual(['beside'])
  })

  test('work that outlives a commit goes on; work that outlives a rollback fails', async () => {
    const ended = gate()
    const late: Promise<unknown>[] = []
    await database.transaction(async () => late.push(ended.opened.then(() => add('after commit'))))
    const doomed = database.transaction(async () => {
      late.push(ended.opened.then(() => add('after rollback')))
      throw failure
    })
    await expect(doomed).rejects.toBe(failure)
    ended.open()
    const outcomes = await Promise.allSettled(late)
    expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected'])
    expect(await names()).toEqual(['after commit'])
  })

  test('work that is not awaited is lost at no point of a commit', async () => {
    const steps = ['a', 'b', 'c', 'd']
    let late!: Promise<void>
    await database.transaction(async () => {
      late = (async () => {
        for (const name of steps) await add(name)
      })()
    })
    await late
    expect(await names()).toEqual(steps)
  })

  /** One call of many statements, each of which would succeed outside the transaction too. */
  const addPosts = (where: object) =>
    db.user.update({ where, data: { posts: { create: [{ comments: { create: {} } }] } } })

  test('a rollback undoes all of a call that is still running', async () => {
    const ann = await db.user.create({ data: { name: 'ann' }, select: { id: true } })
    let running!: Promise<unknown>
    const doomed = database.transaction(async () => {
      running = addPosts(ann).catch(() => {})
      await new Promise(setImmediate)
      throw failure
    })
    await expect(doomed).rejects.toBe(failure)
    await running
    expect(await db.post.count()).toBe(0)
  })

  if (provider === 'postgresql') {
    test('so does a time-out', async () => {
      const ann = await db.user.create({ data: { name: 'ann' }, select: { id: true } })
      const slow = async () => {
        // It holds the connection past the time limit, so the ROLLBACK queues inside the next call.
        db.$executeRaw`SELECT pg_sleep(0.4)`.catch(() => {})
        await new Promise(setImmediate)
        await addPosts(ann)
      }
      await expect(database.transaction(slow, { timeout: 200 })).rejects.toThrow(/timeout/)
      expect(await db.post.count()).toBe(0)
    })
  }

  test('an inner transaction answers for its own writes, untracked ones too', async () => {
    const added = gate()
    const refuse = () => added.opened.then(() => Promise.reject(failure))
    await database.transaction(() =>
      Promise.allSettled([database.transaction(refuse), add('beside').then(added.open)]),
    )
    const untracked = () => database.untrackedSql(`INSERT INTO "Tag" VALUES ('job')`).then(refuse)
    await expect(
      database.transaction(() => database.transaction(untracked).catch(() => {})),
    ).rejects.toThrow('a transaction inside it failed')
    expect(await names()).toEqual(['beside'])
  })

  test('a transaction past its time limit is rolled back and frees its lock', async () => {
    const freed = gate()
    const work = async () => {
      await add('same')
      void database.detached(() => add('same').then(freed.open))
      await freed.opened
    }
    await expect(database.transaction(work, { timeout: 2500 })).rejects.toThrow(/expired/)
    expect(await names()).toEqual(['same'])
  })

  test('never reports success for a transaction that the database abandoned', async () => {
    const seen = await observe(database, () =>
      database.transaction(async () => {
        await add('a')
        await add('a').catch(() => {})
      }),
    )
    const isKept = provider === 'sqlite'
    expect(String(seen.error)).toMatch(isKept ? 'undefined' : /catch the error outside/)
    expect(seen.writes).toEqual(isKept ? ['Tag'] : [])
    expect(await names()).toEqual(isKept ? ['a'] : [])
  })

  test('takes an isolation level', async () => {
    await database.transaction(() => add('a'), { isolationLevel: 'RepeatableRead' })
    expect(await names()).toEqual(['a'])
  })

  test('enforces foreign keys, in a transaction too', async () => {
    const orphan = () => db.comment.create({ data: { postId: 404 } })
    await expect(orphan()).rejects.toMatchObject({ code: 'P2003' })
    await expect(database.transaction(orphan)).rejects.toMatchObject({ code: 'P2003' })
  })

  test('keeps every scalar type', async () => {
    const data = {
      at: new Date('1969-07-20T20:17:40.123Z'),
      big: 2n ** 63n - 1n,
      bytes: new Uint8Array([9, 0, 255, 7]).subarray(1, 3),
      price: new blog.Prisma.Decimal('19.99'),
      ratio: 0.5,
      isOpen: false,
      extra: { list: [1, null, 'é'] },
    }
    await db.event.create({ data })
    expect(await db.event.findMany({ where: { big: data.big, at: data.at } })).toMatchObject([data])
  })
})
