import { serialize } from '@app/operations/adapter'
import { providers, type TestDatabase } from 'test-support/database'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { createNotes, gate, startInstance } from '../test/host.js'
import { job, type Job, type SubmittedJob } from './index.js'

describe.each(providers)('jobs on %s', (provider) => {
  let notes: TestDatabase
  beforeAll(async () => void (notes = await createNotes(provider)))
  afterAll(() => notes.close())

  const start = (jobs: Parameters<typeof startInstance>[1]) =>
    startInstance(notes.database, jobs, { Decimal: notes.Prisma.Decimal })
  const reaches = (submitted: SubmittedJob, state: string) =>
    expect.poll(async () => (await submitted.status())?.state).toBe(state)
  const aborted = (signal: AbortSignal) =>
    new Promise((resolve) => signal.addEventListener('abort', resolve))

  test('arguments and results keep their values', async () => {
    const echo = job({ handler: (args: unknown) => args })
    await start({ echo })
    const rich = {
      z: new Date(5),
      big: 2n ** 70n,
      price: new notes.Prisma.Decimal('1.10'),
      a: new Set(['\0\uD800']),
    }
    for (const args of [rich, undefined, null, 0, '', [1]]) {
      const submitted = await echo.submit(args)
      await reaches(submitted, 'completed')
      const status = await echo.status(submitted.id)
      expect(status).toMatchObject({ attempts: 1, finishedAt: expect.any(Date) })
      expect(status!.result).toStrictEqual(args)
      expect(Object.keys(status!.result ?? {})).toEqual(Object.keys(args ?? {}))
    }
  })

  test("a handler's writes are announced, and are no part of the request that submitted it", async () => {
    const write = job({
      entities: ['Note'],
      handler: (_args, context: any) =>
        context.transaction((tx: any) => tx.entities.Note.create({ data: { text: 'a' } })),
    })
    await start({ write })
    const heard = vi.fn()
    const unsubscribe = notes.database.changes.subscribe(heard)
    const access = { reads: new Set<string>(), writes: new Set<string>() }
    await reaches(await notes.database.track(access, () => write.submit()), 'completed')
    unsubscribe()
    expect(heard.mock.calls).toMatchObject([[[{ model: 'Note', kind: 'create' }]]])
    expect([...access.reads, ...access.writes]).toEqual([])
  })

  test('what submit gives can be returned from an operation', async () => {
    const idle = job({ handler() {} })
    await start({ idle })
    const submitted = await idle.submit()
    expect(JSON.parse(serialize(submitted))).toEqual({ json: { id: submitted.id } })
  })

  test('input is checked on submit, and the handler gets its output', async () => {
    const measure = job({
      input: z.object({ text: z.string().transform((it) => it.length) }),
      handler: (args) => args.text,
    })
    await start({ measure })
    await expect(measure.submit({ text: 1 } as any)).rejects.toThrow(
      /job measure was given bad arguments.*text/,
    )
    await expect(measure.submit({ text: 'x'.repeat(2 ** 20) })).rejects.toThrow('more than 1 MB')
    const submitted = await measure.submit({ text: 'four' })
    await expect.poll(submitted.status).toMatchObject({ result: 4 })
  })

  test('a job submitted in a transaction exists only if that commits', async () => {
    const handler = vi.fn((text: string) => text)
    const send = job({ handler })
    await start({ send })
    let lost!: SubmittedJob
    const doomed = notes.database.transaction(async () => {
      lost = await send.submit('rolled back')
      throw new Error('no')
    })
    await expect(doomed).rejects.toThrow('no')
    const kept = await notes.database.transaction(async () => {
      const submitted = await send.submit('committed')
      expect(await submitted.status()).toBeNull()
      // SQLite has one writer, so nothing can run beside a transaction.
      if (provider === 'sqlite') return submitted
      await reaches(await notes.database.detached(() => send.submit('beside')), 'completed')
      return submitted
    })
    await reaches(kept, 'completed')
    expect(await lost.status()).toBeNull()
    expect(handler.mock.calls.map(([text]) => text)).toEqual(
      provider === 'sqlite' ? ['committed'] : ['beside', 'committed'],
    )
  })

  test('a delayed job waits, and can be cancelled meanwhile', async () => {
    const later = job({ handler: () => Date.now() })
    await start({ later })
    const when = new Date('2100-01-02T03:04:05.678Z')
    for (const given of [when, '2100-01-02T05:04:05.678+02:00']) {
      const distant = await later.delay(given).submit()
      expect(await distant.status()).toMatchObject({ state: 'queued', attempts: 0, runAt: when })
      expect([await distant.cancel(), await later.cancel(distant.id)]).toEqual([true, false])
      await reaches(distant, 'cancelled')
    }
    const before = Date.now()
    const soon = await later.delay(0.6).submit()
    await reaches(soon, 'completed')
    expect((await soon.status())!.result! - before).toBeGreaterThanOrEqual(600)
    expect([await later.status('nonsense'), await later.cancel('nonsense')]).toEqual([null, false])
  })

  test.each([NaN, Infinity, Date.now(), 'tomorrow', '5', new Date(NaN), undefined])(
    'refuses a bad delay (%#)',
    (when) => {
      expect(() => job({ handler() {} }).delay(when as any)).toThrow(
        'delay() takes a number of seconds',
      )
    },
  )

  test('a failing job is retried up to its limit', async () => {
    const flaky = job({
      retry: { limit: 2, delaySeconds: 0 },
      handler(succeedsAt: number, { job: { attempt } }) {
        if (attempt < succeedsAt) throw new Error(`attempt ${attempt}\0`)
      },
    })
    const patient = job({
      retry: { delaySeconds: 3600 },
      handler: () => Promise.reject(new Error('later')),
    })
    const { log } = await start({ flaky, patient })
    const [lucky, hopeless, waiting] = [
      await flaky.submit(3),
      await flaky.submit(4),
      await patient.submit(),
    ]
    await expect
      .poll(lucky.status)
      .toMatchObject({ state: 'completed', attempts: 3, result: undefined })
    await expect
      .poll(hopeless.status)
      .toMatchObject({ state: 'failed', attempts: 3, error: 'attempt 3\uFFFD' })
    await expect
      .poll(waiting.status)
      .toMatchObject({ state: 'retrying', attempts: 1, error: 'later' })
    expect(log.error).toHaveBeenCalledWith(
      'The job flaky failed for good.',
      expect.objectContaining({ id: hopeless.id }),
    )
  })

  test('a job is told when it times out or is cancelled', async () => {
    const reasons: string[] = []
    const handler = (_args: void, { job: { signal } }: any) =>
      aborted(signal).then(() => reasons.push(signal.reason.message))
    const slow = job({ retry: 0, timeoutSeconds: 1, handler })
    const unwanted = job({ leaseSeconds: 3, handler })
    await start({ slow, unwanted })
    const [timedOut, cancelled] = [await slow.submit(), await unwanted.submit()]
    await reaches(cancelled, 'running')
    await cancelled.cancel()
    await expect
      .poll(() => reasons.sort())
      .toEqual([expect.stringContaining('more than 1 s'), expect.stringContaining('cancelled')])
    await expect
      .poll(timedOut.status)
      .toMatchObject({ state: 'failed', error: expect.stringContaining('timeoutSeconds') })
    await reaches(cancelled, 'cancelled')
  })

  test('runs no more at once than its concurrency', async () => {
    const { opened, open } = gate()
    const handler = vi.fn(() => opened)
    const [narrow, marker] = [job({ concurrency: 2, handler }), job({ handler() {} })]
    await start({ narrow, marker })
    const all = await Promise.all([1, 2, 3, 4, 5].map(() => narrow.submit()))
    await reaches(await marker.submit(), 'completed')
    await expect.poll(() => handler.mock.calls.length).toBe(2)
    open()
    for (const submitted of all) await reaches(submitted, 'completed')
    expect(handler).toHaveBeenCalledTimes(5)
  })

  test('a result that cannot be stored does not repeat the work', async () => {
    const verbose = job({ handler: () => 'x'.repeat(2 ** 20) })
    const { log } = await start({ verbose })
    await expect
      .poll((await verbose.submit()).status)
      .toMatchObject({ state: 'completed', attempts: 1, result: undefined })
    expect(log.warn.mock.calls[0]![0]).toContain('result of the job verbose was not stored')
  })

  test('outside a running app, as in a seed, submit says why it cannot work', async () => {
    const idle = job({ handler() {} })
    await expect(idle.submit()).rejects.toThrow('Seeds and scripts have no queue')
    await (await start({ idle })).stop()
    await expect(idle.submit()).rejects.toThrow('not part of a running app')
  })

  test('the highest priority starts first, and equals in the order of their submits', async () => {
    const order: string[] = []
    const ranked = job({ concurrency: 1, priority: 1, handler: (name: string) => order.push(name) })
    const { runJobs } = await start({ ranked })
    await notes.database.transaction(async () => {
      await ranked.submit('low', { priority: -5 })
      await ranked.submit('usual')
      await ranked.submit('high', { priority: 2 })
    })
    await runJobs()
    for (const name of ['a', 'b', 'c']) await ranked.delay(60).submit(name)
    await runJobs({ until: new Date(Date.now() + 61_000) })
    expect(order).toEqual(['high', 'usual', 'low', 'a', 'b', 'c'])
  })

  test('a key keeps a duplicate from being queued, until its job starts', async () => {
    const { opened, open } = gate()
    const handler = vi.fn((_id: number) => opened)
    const index = job({ key: (id: number) => `doc:${id}`, handler })
    const { runJobs } = await start({ index })
    const later = index.delay(60)
    const twins = await Promise.all([1, 1, 1, 1].map(later.submit))
    expect(new Set(twins.map(({ id }) => id)).size).toBe(1)
    const others = [await later.submit(2), await later.submit(1, { key: "it's é" })]
    expect(new Set([...twins, ...others].map(({ id }) => id)).size).toBe(3)

    const ran = runJobs({ until: new Date(Date.now() + 61_000) })
    await reaches(twins[0]!, 'running')
    expect((await index.submit(1)).id).not.toBe(twins[0]!.id)
    open()
    await ran
    expect(handler).toHaveBeenCalledTimes(4)
  })

  test.each([
    [{ priority: 0.5 }, 'an invalid `priority`'],
    [{ key: 'a\0' }, 'an invalid `key`'],
    [{ singletonKey: 'a' }, 'unknown option `singletonKey`'],
    ['second', 'as one value'],
  ])('submit refuses the options %j', async (options, message) => {
    const picky = job({ handler() {} })
    await start({ picky })
    await expect(picky.submit(undefined, options as any)).rejects.toThrow(message)
  })

  test('runJobs runs what is due and what that submits, and no later job', async () => {
    const done: number[] = []
    const step: Job<number> = job({
      async handler(n: number) {
        done.push(n)
        await (n < 3 ? step : step.delay(3600)).submit(n + 1)
      },
    })
    const { runJobs } = await start({ step })
    await notes.database.transaction(() => step.submit(1))
    await runJobs()
    expect(done).toEqual([1, 2, 3])
    await runJobs({ until: new Date(Date.now() + 3_601_000) })
    expect(done).toEqual([1, 2, 3, 4])
  })

  test('failed jobs are listed, and retried by id or all at once', async () => {
    let isBroken = true
    const charge = job({
      retry: 0,
      handler: () => (isBroken ? Promise.reject(new Error('No\n\u001B[2Jfunds')) : 'paid'),
    })
    const { runJobs, command } = await start({ charge })
    const [one, two, three] = [await charge.submit(), await charge.submit(), await charge.submit()]
    await runJobs()
    const list = (...flags: string[]) => command('list', '--job', 'charge', ...flags)
    expect(await list()).toMatch(new RegExp(`${one.id}  charge  1 +\\S+Z  No \\[2Jfunds`))
    expect(await list('--limit', '2')).toContain('These are the latest 2.')

    isBroken = false
    await expect(command('retry', one.id, 'nonsense')).rejects.toThrow('nothing was retried')
    await expect(command('retry')).rejects.toThrow('or --all')
    await expect(command('lsit')).rejects.toThrow('Did you mean `list`?')
    await expect(list('--state', 'faild')).rejects.toThrow('Did you mean `failed`?')
    expect(await command('retry', one.id)).toContain('Queued 1 failed job ')
    await runJobs()
    expect([await one.status(), await two.status()]).toMatchObject([
      { state: 'completed', attempts: 2, result: 'paid' },
      { state: 'failed' },
    ])
    expect(await command('retry', '--all', '--job', 'charge')).toContain('Queued 2 failed jobs')
    await runJobs()
    expect(await list()).toBe('There is no failed job named charge.')
    expect(await list('--state', 'completed')).toContain(three.id)
  })
})
