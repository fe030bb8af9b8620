import type { TestDatabase } from 'test-support/database'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { createBlog, quietLog } from '../../test/blog.js'
import { startProxy } from '../../test/tcp-proxy.js'
import { openDatabase } from '../index.js'

let blog: TestDatabase
beforeAll(async () => void (blog = await createBlog('postgresql')))
afterAll(() => blog.close())

async function open(url = blog.url) {
  const warn = vi.fn()
  const database = await openDatabase<any>({ ...blog, url, log: { ...quietLog, warn } })
  onTestFinished(database.close)
  const asRequest = (work: () => Promise<unknown>, abandoned?: AbortSignal) =>
    database.track({ reads: new Set(), writes: new Set() }, async () => work(), { abandoned })
  return { database, db: database.client, postgres: database.postgres!, warn, asRequest }
}

/** Holds a lock that `waitAtGate` queues for, so that a query is slow for as long as a test likes. */
async function closeGate(key: number) {
  let openGate!: () => void
  let ended!: Promise<unknown>
  await new Promise<void>((locked) => {
    ended = blog.database.postgres!.pool('gate', { max: 4 }).transaction(async (connection) => {
      await connection.query('SELECT pg_advisory_xact_lock($1)', [key])
      locked()
      await new Promise<void>((resolve) => (openGate = resolve))
    })
  })
  const release = () => (openGate(), ended)
  onTestFinished(async () => {
    await release()
  })
  return release
}
const waitAtGate = (db: any, key: number) =>
  db.$queryRaw`SELECT pg_advisory_xact_lock_shared(${key}::bigint)::text AS passed`.then(
    () => 'passed',
  )

test('after a fail-over dead connections go, with their locks, and a slow query stays', async () => {
  const proxy = await startProxy(blog.url)
  onTestFinished(proxy.close)
  const [cutOff, healthy] = [await open(`${proxy.url}?connection_limit=2`), await open()]
  const openGate = await closeGate(1)
  const slow = waitAtGate(healthy.db, 1)
  const lent = cutOff.postgres.pool('plugin', { max: 1 })
  await Promise.all([cutOff.db.tag.count(), cutOff.db.tag.count(), lent.query('SELECT 1')])
  await expect.poll(() => cutOff.postgres.pools()[0]!.idle).toBe(2)

  let stuck!: Promise<unknown>[]
  const doomed = cutOff.database.transaction(
    async () => {
      await cutOff.db.tag.create({ data: { name: 'locked' } })
      proxy.cutOpenConnections()
      stuck = [cutOff.database.detached(() => cutOff.db.tag.count()), lent.query('SELECT 1')].map(
        (call) => call.catch((error: Error) => error.message),
      )
      await expect.poll(() => cutOff.postgres.pools()[0]!.used).toBe(2)
      stuck.push(cutOff.database.ping())
      await cutOff.db.tag.count()
    },
    { timeout: 100_000 },
  )
  await expect(doomed).rejects.toThrow('stopped answering')
  const dead = expect.stringContaining('stopped answering')
  expect(await Promise.all(stuck)).toEqual([dead, dead, false])

  await cutOff.db.tag.create({ data: { name: 'locked' } })
  await lent.query('SELECT 1')
  await expect.poll(cutOff.database.ping).toBe(true)
  await expect.poll(cutOff.database.changes.isLive).toBe(true)
  await openGate()
  expect(await slow).toBe('passed')
})

test('under a flood the tail is refused, leavers go, and health stays good', async () => {
  const { database, db, postgres, warn, asRequest } = await open(`${blog.url}?connection_limit=2`)
  const outcomes = new Set<string>()
  postgres.onWait(({ outcome }) => outcomes.add(outcome))
  const openGate = await closeGate(2)
  const leave = new AbortController()
  const calls = Array.from({ length: 300 }, (_, n) => {
    const work = [
      () => waitAtGate(db, 2),
      () => db.tag.findMany(),
      () => database.transaction(async () => 'began'),
    ][n < 100 ? 0 : n % 3]!
    return asRequest(work, n < 10 ? undefined : leave.signal).catch((error) => error)
  })

  for (const refusal of await Promise.all(calls.slice(-3))) {
    expect(refusal).toMatchObject({ name: 'DatabaseBusyError', retryAfterSeconds: 5 })
  }
  await expect
    .poll(() => postgres.pools())
    .toEqual([{ name: 'app', max: 2, idle: 0, used: 2, waiting: 100 }])
  await expect.poll(database.ping).toBe(true)
  leave.abort()
  expect(await calls[50]).toMatchObject({ name: 'AbortError' })
  await openGate()
  expect(await Promise.all(calls.slice(0, 10))).toEqual(Array(10).fill('passed'))
  expect([...outcomes].sort()).toEqual(['left', 'refused', 'served'])
  expect(warn.mock.calls.filter(([message]) => /refused/.test(message))).toHaveLength(1)
})

test('a lent pool commits whole or not at all, and a lent listener hears', async () => {
  const { postgres } = await open()
  const pool = postgres.pool('plugin', { max: 1 })
  const heard: string[] = []
  await postgres.listen('A "channel"', (payload) => heard.push(payload)).attempted
  const announce = (text: string, then: (connection: any) => unknown) =>
    pool.transaction(async (connection) => {
      await connection.query('SELECT pg_notify($1, $2)', ['A "channel"', text])
      return then(connection)
    })
  await expect(announce('thrown', () => Promise.reject(new Error('no')))).rejects.toThrow('no')
  await expect(announce('caught', (it) => it.query('?').catch(() => {}))).rejects.toThrow(
    'rolled back',
  )
  const kept: any = await announce('kept', (connection) => connection)
  await expect(kept.query('SELECT 1')).rejects.toThrow('has ended')
  await expect.poll(() => heard).toEqual(['kept'])
})

test("no setting of the server's reaches a connection", async () => {
  const name = new URL(blog.url).pathname.slice(1)
  const alter = (change: string) => blog.database.untrackedSql(`ALTER DATABASE ${name} ${change}`)
  await alter(`SET timezone = 'America/New_York'`)
  await alter(`SET datestyle = 'German'`)
  onTestFinished(async () => {
    await alter('RESET ALL')
  })
  const { postgres } = await open()
  const { rows } = await postgres
    .pool('plugin', { max: 1 })
    .query(`SELECT '2026-01-02 12:00'::timestamptz::text AS at`)
  expect(rows).toEqual([{ at: '2026-01-02 12:00:00+00' }])
})
