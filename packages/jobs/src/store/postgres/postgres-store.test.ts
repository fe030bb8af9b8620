import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { openDatabase } from '@app/db'
import { resetDatabase, startEmbeddedPostgres } from '@app/db/tools'
import type { TestDatabase } from 'test-support/database'
import { freePort } from 'test-support/http'
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from 'vitest'
import { createNotes, gate, startInstance } from '../../../test/host.js'
import { job } from '../../index.js'
import { openStore } from '../open-store.js'

let notes: TestDatabase
const sql = (text: string) => notes.database.untrackedSql(text) as Promise<any[]>
const start = (jobs: Parameters<typeof startInstance>[1], overrides = {}) =>
  startInstance(notes.database, jobs, overrides)
const schedules = () => sql('SELECT name, cron, timezone FROM pgboss.schedule ORDER BY name')

beforeAll(async () => void (notes = await createNotes('postgresql')))
afterAll(() => notes.close())
beforeEach(() => sql('DROP SCHEMA IF EXISTS pgboss CASCADE'))

test('schedules are added, changed and removed with the app', async () => {
  const at = (cron: string, timezone?: string) =>
    job({ schedule: { cron, timezone }, handler() {} })
  await start({ a: at('0 3 * * *'), b: at('0 4 * * *'), c: at('0 5 * * *') }, { role: 'web' })
  expect(await schedules()).toHaveLength(3)
  await start({ a: at('30 3 * * 1', 'Europe/Zagreb'), b: job({ handler() {} }) }, { role: 'web' })
  expect(await schedules()).toEqual([{ name: 'a', cron: '30 3 * * 1', timezone: 'Europe/Zagreb' }])
})

test('development reloads wait for no job, share one pool, and survive a reset', async () => {
  const { opened, open } = gate()
  const old = job({ handler: () => opened.then(() => 'old code') })
  let instance = await start({ task: old }, { mode: 'development' })
  const submitted = await old.submit()
  await expect.poll(submitted.status).toMatchObject({ state: 'running' })

  const task = job({ leaseSeconds: 3, handler: () => 'new code' })
  for (let reload = 0; reload < 50; reload++) {
    await instance.stop()
    instance = await start({ task }, { mode: 'development' })
  }
  const pooled =
    "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'app-jobs'"
  expect((await sql(pooled)).length).toBeLessThanOrEqual(4)
  open()
  await expect.poll(submitted.status).toMatchObject({ result: 'old code' })

  // A reset can lose a deadlock to the running worker, and then changes nothing.
  await vi.waitFor(() => resetDatabase({ url: notes.url, dir: notes.migrationsDir }), 20_000)
  const afterReset = await vi.waitFor(() => task.submit(), 20_000)
  expect(await task.status(submitted.id)).toBeNull()
  await expect.poll(afterReset.status).toMatchObject({ result: 'new code' })
})

test("an older pg-boss's tables are named, not overwritten", async () => {
  await sql('CREATE SCHEMA pgboss')
  await sql('CREATE TABLE pgboss.version AS SELECT 20 AS version')
  await expect(start({ task: job({ handler() {} }) })).rejects.toThrow(
    'ALTER SCHEMA pgboss RENAME TO pgboss_old',
  )
})

test('after PostgreSQL restarts, a job that ended meanwhile is recorded, and new ones run', async () => {
  const options = { dir: await mkdtemp(join(tmpdir(), 'app-jobs-')), port: await freePort() }
  let postgres = await startEmbeddedPostgres(options)
  const database = await openDatabase({
    ...notes,
    url: postgres.url,
    log: { info() {}, warn() {}, error() {} },
  })
  onTestFinished(async () => {
    await database.close()
    await postgres.stop()
    await rm(options.dir, { recursive: true, force: true })
  })
  const { opened, open } = gate()
  const task = job({ leaseSeconds: 60, handler: () => opened })
  const { log } = await startInstance(database, { task })
  const interrupted = await task.submit()
  await expect.poll(interrupted.status).toMatchObject({ state: 'running' })

  await postgres.stop()
  open()
  await expect(task.submit()).rejects.toThrow()
  await expect.poll(() => log.warn.mock.calls.join()).toContain('Looking for jobs failed')
  postgres = await startEmbeddedPostgres(options)
  await expect.poll(interrupted.status).toMatchObject({ state: 'completed', attempts: 1 })
  await expect.poll((await task.submit()).status).toMatchObject({ state: 'completed' })
})

test('a failed job is still listed and retried once pg-boss has archived it', async () => {
  const task = job({
    retry: 0,
    handler: (_args: void, { job: { attempt } }) =>
      attempt > 1 || Promise.reject(new Error('once')),
  })
  const { runJobs, command } = await start({ task })
  const submitted = await task.submit()
  await runJobs()
  await sql("UPDATE pgboss.job SET completed_on = now() - interval '2 hours'")
  await (await openStore(notes.database)).tidy()
  expect(await sql('SELECT name FROM pgboss.archive')).toEqual([{ name: 'task' }])
  expect(await command('list')).toContain(submitted.id)
  await command('retry', submitted.id)
  await runJobs()
  expect(await submitted.status()).toMatchObject({ state: 'completed', attempts: 2 })
})

test('a job that a transaction has joined by its key waits for that transaction', async () => {
  const count = job({ key: 'all', handler: () => notes.database.client.note.count() })
  await start({ count }, { role: 'web' })
  const first = await count.submit()
  await notes.database.transaction(async () => {
    await notes.database.client.note.create({ data: { text: 'counted' } })
    expect((await count.submit()).id).toBe(first.id)
    const store = await openStore(notes.database)
    expect(await store.take({ name: 'count' } as any, 1)).toEqual([])
  })
  await start({ count })
  await expect.poll(first.status).toMatchObject({ result: 1 })
})
