import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { compileClient, providers, type TestDatabase } from 'test-support/database'
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { z } from 'zod'
import { createNotes, gate, startInstance } from '../test/host.js'
import { job } from './index.js'
import { openStore } from './store/open-store.js'

const dialects = {
  postgresql: {
    jobs: 'pgboss.job',
    clear: ['DROP SCHEMA IF EXISTS pgboss CASCADE'],
    ageSchedules: "UPDATE pgboss.schedule SET updated_on = now() - interval '1 day'",
    renewedPastItsLease: "SELECT 1 FROM pgboss.job WHERE expire_in > interval '7 s'",
    endLeases: "UPDATE pgboss.job SET expire_in = '0'",
  },
  sqlite: {
    jobs: '_app_jobs',
    clear: ['DROP TABLE IF EXISTS _app_jobs', 'DROP TABLE IF EXISTS _app_job_schedules'],
    ageSchedules: 'UPDATE _app_job_schedules SET since = since - 86400000',
    renewedPastItsLease: 'SELECT 1 FROM _app_jobs WHERE leased_until > submitted_at + 7000',
    endLeases: 'UPDATE _app_jobs SET leased_until = 0',
  },
}

describe.each(providers)('instances on %s', (provider) => {
  let notes: TestDatabase
  const statements = dialects[provider]
  const sql = (text: string) => notes.database.untrackedSql(text) as Promise<any[]>
  const start = (jobs: Parameters<typeof startInstance>[1], overrides = {}) =>
    startInstance(notes.database, jobs, overrides)

  beforeAll(async () => void (notes = await createNotes(provider)))
  afterAll(() => notes.close())
  beforeEach(async () => {
    for (const statement of statements.clear) await sql(statement)
  })

  test('a web process only submits, and a worker runs what it submitted', async () => {
    const [inWeb, inWorker] = [job({ handler: () => 'web' }), job({ handler: () => 'worker' })]
    await start({ task: inWeb }, { role: 'web' })
    const submitted = await inWeb.submit()
    await start({ task: inWorker }, { role: 'worker' })
    await expect.poll(submitted.status).toMatchObject({ result: 'worker' })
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

    const store = await openStore(notes.database)
    const done = await store.list({ name: 'tick', state: 'completed' }, 1000)
    expect(new Set(done.map(({ runAt }) => +runAt)).size).toBe(done.length)
    expect(handler.mock.calls.map(([given]) => given)).toEqual(done.map(() => args))
    expect(instances.flatMap(({ log }) => log.warn.mock.calls)).toEqual([])
  })

  test('an older instance that starts later does not stop the schedule of a newer one', async () => {
    const handler = vi.fn()
    await start({ tick: job({ schedule: { cron: '* * * * * *' }, handler }) })
    await start({ tick: job({ handler() {} }) }, { role: 'web' })
    const before = handler.mock.calls.length
    await expect.poll(() => handler.mock.calls.length).toBeGreaterThan(before + 1)
  })

  test('an occurrence just missed fires on start, unless the schedule is newer', async () => {
    const missed = new Date(Date.now() - 90_000)
    const cron = `${missed.getUTCMinutes()} ${missed.getUTCHours()} * * *`
    const [known, added] = [vi.fn(), vi.fn()]
    await start({ known: job({ schedule: { cron }, handler: known }) }, { role: 'web' })
    await sql(statements.ageSchedules)
    const jobs = {
      added: job({ schedule: { cron }, handler: added }),
      known: job({ schedule: { cron }, handler: known }),
    }
    const instance = await start(jobs)
    await expect.poll(() => known.mock.calls.length).toBe(1)
    await instance.stop()
    expect(await sql(`SELECT name FROM ${statements.jobs}`)).toEqual([{ name: 'known' }])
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
    await expect.poll(() => sql(statements.renewedPastItsLease)).toHaveLength(1)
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
    await sql(statements.endLeases)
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

  test("a plugin's queue runs what an earlier process left in it", async () => {
    const queueOf = async (role: string, handler: (args: string) => void) =>
      ((await start({ own: job({ handler() {} }) }, { role })).shares as any).queue('auth.mail', {
        handler,
      })
    await (await queueOf('web', () => {})).submit('left over')
    const handler = vi.fn()
    await queueOf('all', handler)
    await expect.poll(() => handler.mock.calls).toMatchObject([['left over', { attempt: 1 }]])
  })

  test('another plugin can run a scheduled job now, see it fail, and retry it', async () => {
    const handler = vi.fn((_days: number) => Promise.reject(new Error('down')))
    const digest = job({ retry: 0, schedule: { cron: '0 0 29 2 *', args: 7 }, handler })
    const { shares, runJobs } = (await start({ digest })) as any
    expect([await shares.runNow('digest'), await shares.runNow('other')]).toEqual([true, false])
    await runJobs()
    const [failed] = await shares.list('failed', 10)
    expect(failed).toMatchObject({ name: 'digest', attempts: 1, error: 'down' })
    expect([await shares.retry(failed.id), await shares.retry('nonsense')]).toEqual([true, false])
    await runJobs()
    expect(handler.mock.calls.map(([days]) => days)).toEqual([7, 7])
  })

  test('the tables come back after a reset under the running app', async () => {
    const task = job({ leaseSeconds: 1, handler: () => 'again' })
    await start({ task })
    for (const statement of statements.clear) await vi.waitFor(() => sql(statement), 20_000)
    const submitted = await vi.waitFor(() => task.submit(), 20_000)
    await expect.poll(submitted.status).toMatchObject({ result: 'again' })
  })
})
