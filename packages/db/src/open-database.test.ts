import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { compileClient, providers, type TestDatabase } from 'test-support/database'
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest'
import { createBlog, emptyBlog, quietLog } from '../test/blog.js'
import { openDatabase, type Change } from './index.js'

describe.each(providers)('on %s', (provider) => {
  let blog: TestDatabase
  let db: any
  beforeAll(async () => {
    blog = await createBlog(provider)
    db = blog.database.client
  })
  afterAll(() => blog.close())
  beforeEach(() => emptyBlog(blog.database))

  async function startWriter(writers: number, rounds: number) {
    const { url, schema } = blog
    const settings = {
      clientPath: await compileClient(blog.clientPath),
      url,
      schema,
      writers,
      rounds,
    }
    const script = join(import.meta.dirname, '../test/writer-process.js')
    const child = spawn(process.execPath, [script, JSON.stringify(settings)], {
      stdio: ['ignore', 'pipe', 'inherit'],
    })
    onTestFinished(() => void child.kill('SIGKILL'))
    const acknowledged: string[] = []
    const lines = createInterface(child.stdout).on('line', (line) => acknowledged.push(line))
    return { child, acknowledged, begun: once(lines, 'line'), ended: once(child, 'close') }
  }

  test('200 concurrent writers and a second process see no lock error, and lose no update', async () => {
    const { id } = await db.event.create({ data: { label: 'counter' } })
    const other = await startWriter(20, 15)
    await other.begun

    const add = () => db.event.create({ data: { label: 'parent' } })
    const increment = () => db.event.update({ where: { id }, data: { count: { increment: 1 } } })
    const kinds = [
      add,
      () => db.$transaction([add(), increment()]),
      // Reading first is what breaks a deferred SQLite transaction.
      () => blog.database.transaction(() => db.event.count().then(add).then(increment)),
      () => db.user.create({ data: { name: String(Math.random()), posts: { create: {} } } }),
    ]
    await Promise.all(Array.from({ length: 200 }, (_, i) => kinds[i % 4]!()))

    expect(await other.ended).toEqual([0, null])
    expect(await db.event.count()).toBe(1 + 150 + 300)
    expect(await db.post.count()).toBe(50)
    expect(await db.event.findUnique({ where: { id } })).toMatchObject({ count: 100 })
  })

  test('kill -9 loses no acknowledged write, and the other process heard of them', async () => {
    const heard: Change[] = []
    onTestFinished(blog.database.changes.subscribe((changes) => heard.push(...changes)))
    const { child, acknowledged, ended } = await startWriter(8, 1e6)
    await expect.poll(() => acknowledged.length).toBeGreaterThan(50)
    await expect.poll(() => heard[0]?.model).toBe(provider === 'sqlite' ? '*' : 'Event')
    child.kill('SIGKILL')
    expect(await ended).toEqual([null, 'SIGKILL'])

    const stored = new Set((await db.event.findMany()).map((event: any) => event.label))
    expect(acknowledged.filter((label) => !stored.has(label))).toEqual([])
    await db.event.create({ data: {} })
  })

  test('answers pings and is live until it is closed', async () => {
    const database = await openDatabase<any>({ ...blog, log: quietLog })
    expect([await database.ping(), database.changes.isLive()]).toEqual([true, true])
    await Promise.all([database.close(), database.extend([]).close()])
    expect([await database.ping(), database.changes.isLive()]).toEqual([false, false])
    await expect(database.client.event.count()).rejects.toThrow(/closed|after calling end/)
  })
})
