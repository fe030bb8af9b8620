import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { openDatabase } from '@app/db'
import { resetDatabase, startEmbeddedPostgres } from '@app/db/tools'
import { compileClient, type TestDatabase } from 'test-support/database'
import { freePort } from 'test-support/http'
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from 'vitest'
import { z } from 'zod'
import { createNotes, gate, startInstance } from '../test/host.js'
import { job } from './index.js'

let notes: TestDatabase
const sql = (text: string) => notes.database.untrackedSql(text) as Promise<any[]>
const start = (jobs: Parameters<typeof startInstance>[1], overrides = {}) =>
  startInstance(notes.database, jobs, overrides)
const schedules = () => sql('SELECT name, cron, timezone FROM pgboss.schedule ORDER BY name')

beforeAll(async () => void (notes = await createNotes()))
afterAll(() => notes.close())
beforeEach(() => sql('DROP SCHEMA IF EXISTS pgboss CASCADE'))

test('a web process only submits, and a worker runs what it submitted', async () => {
  const [inWeb, inWorker] = [job({ handler: () => 'web' }), job({ handler: () => 'worker' })]
  await start({ task: inWeb }, { role: 'web' })
  const submitted = await inWeb.submit()
  await start({ task: inWorker }, { role: 'worker' })
  await expect.poll(submitted.status).toMatchObject({ result: 'worker' })
})

test('schedules are added, changed and removed with the app', async () => {
  const at = (cron: string, timezone?: string) =>
    job({ schedule: { cron, timezone }, handler() {} })
  await start({ a: at('0 3 * * *'), b: at('0 4 * * *'), c: at('0 5 * * *') }, { role: 'web' })
  expect(await schedules()).toHaveLength(3)
  await start({ a: at('30 3 * * 1', 'Europe/Zagreb'), b: job({ handler() {} }) }, { role: 'web' })
  expect(await schedules()).toEqual([{ name: 'a', cron: '30 3 * * 1', timezone: 'Europe/Zagreb' }])
})

test('instances that start together fire each occurrence once', async () => {
  const handler = vi.fn((_args: { since: Date }) => {})
  const args = { since: new Date(0) }
  const jobs = () => ({
    tick: job({ schedule: { cron: '* * * * * *', args }, handler }),
    other: job({ handler() {} }),
  })
  const instances = await Promise.all([start(jobs()), start(jobs()), start(jobs())])
  await expect.poll(() => handler.mock.calls.length).toBeGreaterThanOrEqual(3)
  for (const instance of instances) await instance.stop()

  const rows = await sql('SELECT start_after, state::text FROM pgboss.job')
  expect(new Set(rows.map((row) => +row.start_after)).size).toBe(rows.length)
  expect(handler.mock.calls.map(([given]) => given)).toEqual(
    rows.filter(({ state }) => state === 'completed').map(() => args),
  )
  expect(instances.flatMap(({ log }) => log.warn.mock.calls)).toEqual([])
})

test('an instance whose schedule another has removed says so', async () => {
  const { log } = await start({ tick: job({ schedule: { cron: '* * * * * *' }, handler() {} }) })
  await start({ tick: job({ handler() {} }) }, { role: 'web' })
  await expect
    .poll(() => log.warn.mock.calls.join())
    .toContain('removed the schedule of the job tick')
})

test('an occurrence just missed fires on start, unless the schedule is newer', async () => {
  const missed = new Date(Date.now() - 90_000)
  const cron = `${missed.getUTCMinutes()} ${missed.getUTCHours()} * * *`
  const [known, added] = [vi.fn(), vi.fn()]
  await start({ known: job({ schedule: { cron }, handler: known }) }, { role: 'web' })
  await sql("UPDATE pgboss.schedule SET updated_on = now() - interval '1 day'")
  const jobs = {
    added: job({ schedule: { cron }, handler: added }),
    known: job({ schedule: { cron }, handler: known }),
  }
  const instance = await start(jobs)
  await expect.poll(() => known.mock.calls.length).toBe(1)
  await instance.stop()
  expect(await sql('SELECT name FROM pgboss.job')).toEqual([{ name: 'known' }])
})

test("a schedule's arguments are checked at start-up", async () => {
  const report = job({
    input: z.number(),
    schedule: { cron: '0 0 * * *', args: 'x' as any },
    handler() {},
  })
  await expect(start({ report })).rejects.toThrow('The job report was given bad arguments')
})

test('a job keeps its lease while its worker lives, and finishes elsewhere after kill -9', async () => {
  const { url, schema } = notes
  const settings = JSON.stringify({
    clientPath: await compileClient(notes.clientPath),
    url,
    schema,
  })
  const script = join(import.meta.dirname, '../test/doomed-worker.js')
  const child = spawn(process.execPath, [script, settings], {
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  onTestFinished(() => void child.kill('SIGKILL'))
  const [id] = await once(createInterface(child.stdout), 'line')

  const long = job({ leaseSeconds: 3, handler: () => 'finished here' })
  await start({ long })
  await expect
    .poll(() => sql("SELECT 1 FROM pgboss.job WHERE expire_in > interval '7 s'"))
    .toHaveLength(1)
  expect(await long.status(id)).toMatchObject({ state: 'running', attempts: 1 })
  child.kill('SIGKILL')
  await expect
    .poll(() => long.status(id))
    .toMatchObject({ state: 'completed', attempts: 2, result: 'finished here' })
})

test('a worker that lost its lease cannot settle the attempt that replaced it', async () => {
  const [first, second] = [gate(), gate()]
  const handler = vi.fn(async (_args: void, { job: { attempt } }: any) =>
    (attempt === 1 ? first : second).opened.then(() => attempt),
  )
  const task = job({ retry: { delaySeconds: 0 }, leaseSeconds: 3600, handler })
  const stale = await start({ task })
  const submitted = await task.submit()
  await expect.poll(() => handler.mock.calls.length).toBe(1)
  await sql("UPDATE pgboss.job SET expire_in = '0'")
  const drained = stale.drain()
  await start({ task })
  await expect.poll(() => handler.mock.calls.length).toBe(2)
  first.open()
  await drained
  second.open()
  await expect.poll(submitted.status).toMatchObject({ state: 'completed', result: 2 })
})

test('draining finishes running jobs and takes no more, while requests can still submit', async () => {
  const { opened, open } = gate()
  const task = job({ handler: () => opened })
  const { drain } = await start({ task })
  const running = await task.submit()
  await expect.poll(running.status).toMatchObject({ state: 'running' })
  const drained = drain()
  const late = await task.submit()
  expect(await Promise.race([drained, sleep(50, 'waiting')])).toBe('waiting')
  open()
  await drained
  expect([await running.status(), await late.status()]).toMatchObject([
    { state: 'completed' },
    { state: 'queued' },
  ])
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
