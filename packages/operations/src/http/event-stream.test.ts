import { once } from 'node:events'
import express from 'express'
import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { serve } from '../../test/serve.js'
import { createClient } from '../index.js'
import { onWrite } from '../plugin/index.js'
import { createContext, HttpError, middleware, query, stream } from '../server/index.js'

async function collect(values: AsyncIterable<unknown>) {
  const seen = []
  try {
    for await (const value of values) seen.push(value)
  } catch (error: any) {
    seen.push(`${error.statusCode ?? error.name}: ${error.message}`)
  }
  return seen
}

/** Yields once, then waits for its signal. `ends` has an entry for each time its `finally` ran. */
function endless(options = {}) {
  const ends: boolean[] = []
  const wait = stream({
    ...options,
    async *handler(_args: void, { signal }) {
      try {
        yield 'first'
        if (!signal.aborted) await once(signal, 'abort')
        signal.throwIfAborted()
      } finally {
        ends.push(signal.aborted)
      }
    },
  })
  return { wait, ends }
}

async function start<Operations extends object>(operations: Operations, options = {}, mount?: any) {
  const served = await serve(operations, options, mount)
  return { ...served, api: createClient<Operations>({ url: served.url }) }
}

const echo = stream({
  async *handler(values: unknown[]) {
    for (const value of values) {
      if (value instanceof Error)
        throw value.message === '409' ? new HttpError(409, 'Taken') : value
      yield value
    }
  },
})

test.each([
  ['node:http', undefined],
  ['express', (handler: any) => express().use(express.json({ limit: '1mb' }), handler)],
])('values arrive as they were yielded, on %s', async (_name, mount) => {
  const { api } = await start({ echo }, {}, mount)
  const values = ['a\n\ndata: b\r', '', undefined, null, new Date(5), 1n, 'é😀'.repeat(30_000)]
  expect(await collect(api.echo(values))).toStrictEqual(values)
  expect(await collect(api.echo([]))).toEqual([])
})

test('the client reads the same values wherever the bytes are cut', async () => {
  const strings = fc.array(fc.string({ unit: 'binary' }))
  const cut = fc.asyncProperty(strings, fc.integer({ min: 1, max: 20 }), async (values, size) => {
    const events = values.map((json) => `: heartbeat\n\ndata: ${JSON.stringify({ json })}\n\n`)
    const bytes = Buffer.from(`${events.join('')}event: end\ndata: null\n\n`)
    const body = new ReadableStream({
      start(controller) {
        for (let at = 0; at < bytes.length; at += size)
          controller.enqueue(bytes.subarray(at, at + size))
      },
    })
    const transport = async () =>
      new Response(body, { headers: { 'content-type': 'text/event-stream' } })
    const api = createClient<{ echo: typeof echo }>({ transport } as object)
    expect(await collect(api.echo([]))).toEqual(values)
  })
  await fc.assert(cut)
})

test('a failure is an HTTP error before the first value, and an event after it', async () => {
  const guarded = stream({ authRequired: true, input: z.number(), async *handler() {} })
  const { api, call, log } = await start({ echo, guarded })
  expect([(await call('guarded')).status, (await call('guarded', 'x', 1)).status]).toEqual([
    401, 422,
  ])
  expect((await call('echo', [new Error('409')])).status).toBe(409)
  expect(await collect(api.guarded(1))).toEqual(['401: You must be logged in.'])
  expect(await collect(api.echo([1, new Error('409')]))).toEqual([1, '409: Taken'])
  expect(log.error).not.toHaveBeenCalled()
  expect(await collect(api.echo([1, new Error('secret')]))).toEqual([
    1,
    '500: Internal Server Error',
  ])
  expect(log.error).toHaveBeenCalledOnce()
})

test.each(['destroy', 'end'])(
  'a response that is cut (%s) is not taken for the end',
  async (how) => {
    let response: any
    const mount = (handler: any) => (req: any, res: any) => handler(req, (response = res))
    const { api } = await start({ wait: endless().wait }, {}, mount)
    const values = api.wait()[Symbol.asyncIterator]()
    await values.next()
    response[how]()
    await expect(values.next()).rejects.toThrow('The connection was lost')
  },
)

describe.each(['over HTTP', 'called directly'])('%s', (way) => {
  async function open(operation: any) {
    const { api, log } = await start({ operation })
    const run = (signal?: AbortSignal): AsyncIterable<unknown> =>
      way === 'over HTTP'
        ? (api.operation as any)(undefined, { signal })
        : operation(undefined, createContext({ signal }))
    return { run, log }
  }

  test('break and cancelling abort the signal and run finally, with nothing logged', async () => {
    const { wait, ends } = endless()
    const { run, log } = await open(wait)
    for await (const _ of run()) break
    const controller = new AbortController()
    const values = run(controller.signal)[Symbol.asyncIterator]()
    await values.next()
    const second = values.next()
    controller.abort()
    await expect(second).rejects.toMatchObject({ name: 'AbortError' })
    await expect.poll(() => ends).toEqual([true, true])
    expect(log.error).not.toHaveBeenCalled()
  })

  test('middleware wraps the whole stream, and output checks each value', async () => {
    const seen: string[] = []
    const around = middleware({
      handler: (_args, _context, next) => next({ id: 1 }).finally(() => seen.push('after')),
    })
    const { run } = await open(
      stream({
        use: [around],
        output: z.object({ id: z.number() }),
        async *handler(_args: void, { id }) {
          yield { id, secret: true }
          seen.push('last')
        },
      }),
    )
    expect([await collect(run()), seen]).toEqual([[{ id: 1 }], ['last', 'after']])
  })

  test('it stops even if a middleware has replaced the signal', async () => {
    const finished = vi.fn()
    const { signal } = new AbortController()
    const deaf = middleware({ handler: (_args, _context, next) => next({ signal }) })
    async function* handler() {
      try {
        for (;;) yield 'again'.repeat(1000)
      } finally {
        finished()
      }
    }
    const { run } = await open(stream({ use: [deaf], handler }))
    for await (const _ of run()) break
    await expect.poll(() => finished.mock.calls).toHaveLength(1)
  })

  test('a timeout ends it with a 504', async () => {
    const { wait, ends } = endless({ timeout: 20 })
    const { run } = await open(wait)
    expect(await collect(run())).toEqual(['first', expect.stringMatching(/^504: /)])
    await expect.poll(() => ends).toEqual([true])
  })
})

test('a reader that stops holds the generator back, while other calls are served', async () => {
  let count = 0
  const finished = vi.fn()
  const flood = stream({
    async *handler() {
      try {
        for (;;) yield `${count++}`.padEnd(10_000)
      } finally {
        finished()
      }
    },
  })
  const { begin, call } = await start({ flood, counted: query({ handler: () => count }) })
  const { socket } = await begin('flood', 'content-length: 0')
  socket.pause()
  const isHeld = async () => count > 0 && count === (await call('counted')).value
  await expect.poll(isHeld).toBe(true)
  const held = count
  // What the kernel's socket buffers take: some megabytes.
  expect(held).toBeLessThan(5000)
  socket.resume()
  await expect.poll(() => count).toBeGreaterThan(held)
  socket.destroy()
  await expect.poll(() => finished.mock.calls).toHaveLength(1)
})

test('heartbeats start before the first value, with headers against buffering', async () => {
  const silent = stream({
    async *handler(_args: void, { signal }) {
      yield await once(signal, 'abort')
    },
  })
  const { begin } = await start({ silent }, { heartbeat: 5 })
  const { socket, received } = await begin('silent', 'content-length: 0')
  await expect.poll(received).toMatch(/(: heartbeat[^]*){2}/)
  expect(received()).toMatch(/text\/event-stream[^]*no-transform[^]*x-accel-buffering: no/)
  socket.destroy()
})

test('shutdown ends open streams with a 503 once finally has run, and refuses new ones', async () => {
  const { wait, ends } = endless()
  const shutdown = new AbortController()
  const { api, call, log } = await start({ wait }, { shutdown: shutdown.signal })
  const values = api.wait()[Symbol.asyncIterator]()
  await values.next()
  shutdown.abort()
  await expect(values.next()).rejects.toMatchObject({ statusCode: 503 })
  expect([ends, log.error.mock.calls]).toEqual([[true], []])
  expect(await call('wait')).toMatchObject({ status: 503, headers: { 'retry-after': '1' } })
})

test('the client hears what it wrote, or that anything may be after a cancel', async () => {
  const written: unknown[] = []
  const stop = onWrite((models) => written.push(models))
  const save = stream({ entities: ['Task'], async *handler() {} })
  const { api } = await start({ save, wait: endless().wait })
  await collect(api.save())
  for await (const _ of api.wait()) break
  stop()
  expect(written).toEqual([['Task'], ['*']])
})
