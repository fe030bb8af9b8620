import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { TestDatabase } from 'test-support/database'
import { freePort } from 'test-support/http'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { createBlog, quietLog } from '../../test/blog.js'
import { startProxy } from '../../test/tcp-proxy.js'
import { openDatabase, type Change } from '../index.js'
import { migrateDeploy } from '../migrate/index.js'
import { startEmbeddedPostgres } from '../tools/index.js'
import { startListener } from './listener.js'
import { openSession } from './session.js'
import { readPostgresUrl } from './url.js'

let blog: TestDatabase
beforeAll(async () => void (blog = await createBlog('postgresql')))
afterAll(() => blog.close())

async function open(url = blog.url) {
  const warn = vi.fn()
  const database = await openDatabase<any>({ ...blog, url, log: { ...quietLog, warn } })
  onTestFinished(database.close)
  const heard: (readonly Change[])[] = []
  database.changes.subscribe((changes) =>
    heard.push(changes.map((change) => ({ ...change, scope: undefined }))),
  )
  return { database, db: database.client, heard, warn }
}

test('another instance hears of a commit, and its own instance hears of it once', async () => {
  const [a, b] = [await open(), await open()]
  const doomed = a.database.transaction(() =>
    a.db.event.create({ data: {} }).then(() => Promise.reject(new Error('no'))),
  )
  await expect(doomed).rejects.toThrow('no')
  await a.db.tag.create({ data: { name: 'from a' } })
  const created = (id: string) => [{ model: 'Tag', kind: 'create', id }]
  await expect.poll(() => b.heard).toEqual([created('from a')])
  await b.db.tag.create({ data: { name: 'from b' } })
  await expect.poll(() => a.heard).toEqual([created('from a'), created('from b')])
})

test('a burst too large for one payload arrives, and closing sends what is waiting', async () => {
  const [a, b] = [await open(), await open()]
  const names = Array.from({ length: 30 }, (_, i) => `${i}${'é'.repeat(200)}`)
  await a.db.$transaction(names.map((name) => a.db.tag.create({ data: { name } })))
  const { id } = await a.db.event.create({ data: {} })
  await a.database.close()
  await expect
    .poll(() => b.heard.flat())
    .toEqual([
      { model: 'Tag', kind: 'create' },
      { model: 'Event', kind: 'create', id },
    ])
})

test('?schema= applies to models and to raw SQL', async () => {
  const url = `${blog.url}?schema=other`
  await migrateDeploy({ url, dir: blog.migrationsDir })
  const { db } = await open(url)
  await db.tag.create({ data: { name: 'elsewhere' } })
  expect(await db.$queryRaw`SELECT name FROM "Tag"`).toEqual([{ name: 'elsewhere' }])

  const withOptions = await open(`${url}&options=-c%20work_mem%3D9MB&pool_size=3`)
  expect(
    await withOptions.db.$queryRaw`SELECT name, current_setting('work_mem') AS memory FROM "Tag"`,
  ).toEqual([{ name: 'elsewhere', memory: '9MB' }])
  expect(withOptions.warn.mock.calls).toEqual([[expect.stringMatching(/no effect: pool_size/)]])
})

test('a query waits for a busy pool until pool_timeout', async () => {
  const { database, db } = await open(`${blog.url}?connection_limit=1&pool_timeout=1`)
  let queued: Promise<unknown> | undefined
  await database.transaction(async () => {
    const refused = database.detached(async () => db.tag.count())
    await expect(refused).rejects.toMatchObject({ name: 'DatabaseBusyError' })
    queued = database.detached(async () => db.tag.count())
  })
  expect(await queued).toBeTypeOf('number')
})

test('a connection that goes silent is noticed and replaced, and pings do not hang on it', async () => {
  const proxy = await startProxy(blog.url)
  onTestFinished(proxy.close)
  const { database } = await open(proxy.url)
  const onResume = vi.fn()
  const listener = startListener({
    open: () => openSession(readPostgresUrl(proxy.url), 'test'),
    isDirect: false,
    notify: async () => {},
    log: quietLog,
    heartbeatMs: 750,
    onLoss() {},
    onResume,
  })
  onTestFinished(listener.close)
  await expect.poll(listener.isLive).toBe(true)
  await expect.poll(database.ping).toBe(true)

  proxy.goSilent()
  expect(await database.ping()).toBe(false)
  await expect.poll(listener.isLive).toBe(false)
  onResume.mockClear()
  proxy.recover()
  await expect.poll(listener.isLive).toBe(true)
  expect(onResume).toHaveBeenCalled()
  await expect.poll(database.ping).toBe(true)
})

test('everything recovers after PostgreSQL restarts, an instance opened meanwhile too', async () => {
  const options = { dir: await mkdtemp(join(tmpdir(), 'app-restart-')), port: await freePort() }
  let postgres = await startEmbeddedPostgres(options)
  onTestFinished(async () => {
    await postgres.stop()
    await rm(options.dir, { recursive: true, force: true })
  })
  await migrateDeploy({ url: postgres.url, dir: blog.migrationsDir })
  const a = await open(postgres.url)
  await Promise.all([a.db.tag.count(), a.db.tag.count(), a.database.ping()])

  const interrupted = a.database.transaction(
    async () => {
      await a.db.tag.create({ data: { name: 'interrupted' } })
      await postgres.stop()
    },
    { timeout: 50_000 },
  )
  await expect(interrupted).rejects.toThrow()
  await expect.poll(a.database.changes.isLive).toBe(false)
  expect(await a.database.ping()).toBe(false)
  await expect(a.db.tag.count()).rejects.toThrow()
  const b = await open(postgres.url)
  expect([a.heard, b.database.changes.isLive()]).toEqual([[], false])

  postgres = await startEmbeddedPostgres(options)
  const everything = [{ model: '*', kind: 'update' }]
  await expect.poll(() => [a.heard, b.heard]).toEqual([[everything], [everything]])
  expect([await a.database.ping(), a.database.changes.isLive()]).toEqual([true, true])
  await a.db.tag.create({ data: { name: 'after' } })
  await expect.poll(() => b.heard[1]).toEqual([{ model: 'Tag', kind: 'create', id: 'after' }])
  expect(await b.db.tag.findMany()).toEqual([{ name: 'after' }])
  expect(a.warn).toHaveBeenCalledOnce()
})
