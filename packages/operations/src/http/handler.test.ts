import express from 'express'
import * as v from 'valibot'
import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { serve } from '../../test/serve.js'
import { action, HttpError, query } from '../server/index.js'

const echo = query({ handler: (args: unknown) => args })
const throwing = (error: unknown) => action({ handler: () => Promise.reject(error) })
const fail = () => {
  throw new Error('hook')
}

describe.each([
  ['node:http', undefined],
  ['express', (handler: any) => express().use(handler)],
  ['express.json()', (handler: any) => express().use(express.json(), handler)],
  ['express.raw()', (handler: any) => express().use(express.raw({ type: '*/*' }), handler)],
])('on %s', (_name, mount) => {
  test('values arrive as they were sent, both ways', async () => {
    const seen: unknown[] = []
    const keep = query({ handler: (args: unknown) => (seen.push(args), args) })
    const { call } = await serve({ keep }, {}, mount)
    const rich = [new Date(5), 2n ** 70n, new Uint8Array([1]), NaN, new Map([[1, new Set('é')]])]
    const values = [0, false, '', null, undefined, rich]
    for (const value of values) expect((await call('keep', value)).value).toStrictEqual(value)
    expect(seen).toStrictEqual(values)
  })

  test('a long answer arrives whole', async () => {
    const rows = Array.from({ length: 3000 }, (_, n) => ({ text: `é😀${n}`, at: new Date(n) }))
    const { call } = await serve({ list: query({ handler: () => rows }) }, {}, mount)
    expect((await call('list')).value).toStrictEqual(rows)
  })

  test('an empty body or {} means no arguments', async () => {
    const { post } = await serve({ echo }, {}, mount)
    for (const body of ['', '{}']) {
      expect((await post('echo', body)).body.meta.values).toEqual(['undefined'])
    }
  })

  test('holds the limits and refuses prototype tricks', async () => {
    const { post, call } = await serve({ echo }, { bodyLimit: 200, depthLimit: 2 }, mount)
    expect((await call('echo', 'x'.repeat(189))).status).toBe(200)
    expect((await call('echo', 'x'.repeat(190))).status).toBe(413)
    expect((await call('echo', [[1]])).status).toBe(200)
    expect((await call('echo', [[[1]]])).status).toBe(400)
    expect((await post('echo', '{"json":{"__proto__":{"x":1}}}')).status).toBe(400)
    const meta = '"meta":{"referentialEqualities":{"a":["constructor.prototype.x"]}}'
    expect((await post('echo', `{"json":{"a":1},${meta}}`)).status).toBe(400)
    expect('x' in {}).toBe(false)
  })

  test.each(['application/x-www-form-urlencoded', 'text/plain', 'text/plain; application/json'])(
    'a form of type %s cannot run an action that has no input',
    async (type) => {
      const handler = vi.fn()
      const { post } = await serve({ wipe: action({ handler }) }, {}, mount)
      expect((await post('wipe', '{}', { 'content-type': type })).status).toBe(415)
      expect(handler).not.toHaveBeenCalled()
    },
  )
})

test('routes by URL and method', async () => {
  const mount = (handler: any) => express().use(handler, (_req: any, res: any) => res.send('next'))
  const { url, call } = await serve({ getTasks: echo }, { exposeErrors: true }, mount)
  expect(await (await fetch(`${url}/operations-manual`)).text()).toBe('next')
  expect(await call('getTask')).toMatchObject({
    status: 404,
    body: { message: expect.stringContaining('Did you mean /operations/get-tasks?') },
  })
  expect((await call('tasks.get')).status).toBe(404)
  expect((await call('constructor')).status).toBe(404)
  const get = await fetch(`${url}/operations/get-tasks?x=1`)
  expect([get.status, get.headers.get('allow')]).toEqual([405, 'POST'])
})

test('checks the session, then the input, then authorize', async () => {
  const handler = vi.fn((args, context) => [args, context.user.id])
  const guarded = action({
    authRequired: true,
    input: z.object({ owner: z.coerce.number() }),
    authorize: async ({ owner }, { user }) => owner === user.id,
    handler,
  })
  const { call } = await serve({ guarded })
  expect((await call('guarded', 'bad')).status).toBe(401)
  expect((await call('guarded', 'bad', 1)).status).toBe(422)
  expect((await call('guarded', { owner: 2 }, 1)).status).toBe(403)
  expect(handler).not.toHaveBeenCalled()
  expect((await call('guarded', { owner: '1', more: 1 }, 1)).value).toEqual([{ owner: 1 }, 1])
})

test('only true authorizes', async () => {
  const { call } = await serve({ lax: query({ authorize: () => [] as any, handler: () => 1 }) })
  expect((await call('lax')).status).toBe(403)
})

test('auth: false skips the session lookup', async () => {
  const authenticate = vi.fn(async () => ({ user: { id: 1 } }))
  const handler = (_args: void, { user }: any) => user
  const operations = { open: query({ auth: false, handler }), me: query({ handler }) }
  const { call } = await serve(operations, { authenticate })
  expect((await call('open')).value).toBe(null)
  expect(authenticate).not.toHaveBeenCalled()
  expect((await call('me')).value).toEqual({ id: 1 })
})

test.each([
  ['zod', z.object({ name: z.string(), tags: z.array(z.string()) })],
  ['async valibot', v.objectAsync({ name: v.string(), tags: v.array(v.string()) })],
])('invalid input is a 422 with an issue for each field (%s)', async (_name, input) => {
  const { call } = await serve({ save: action({ input, handler: () => 1 }) })
  const { status, body } = await call('save', { tags: ['a', 2], password: 'secret' })
  const message = expect.any(String)
  expect(status).toBe(422)
  expect(body).toEqual({
    message: expect.stringContaining('tags.1: '),
    data: {
      issues: [
        { path: ['name'], message },
        { path: ['tags', 1], message },
      ],
    },
  })
  expect((await call('save', { tags: Array(500).fill(0) })).body.data.issues).toHaveLength(100)
})

test('an HttpError reaches the client and is not logged', async () => {
  const taken = throwing(new HttpError(409, 'Taken', { id: 1n }))
  const { call, log } = await serve({ taken, bare: throwing(new HttpError(404)) })
  expect(await call('taken')).toMatchObject({
    status: 409,
    body: { message: 'Taken', data: { id: '1' } },
  })
  expect((await call('bare')).body).toEqual({ message: 'Not Found' })
  expect(log.error).not.toHaveBeenCalled()
})

const cycle: any = {}
cycle.self = cycle

test.each([
  ['an Error', throwing(new Error('secret'))],
  ["another library's error", throwing(Object.assign(new Error('secret'), { statusCode: 401 }))],
  ['null', throwing(null)],
  ['an HttpError with a success status', throwing(new HttpError(200, 'secret'))],
  ['an HttpError with cyclic data', throwing(new HttpError(400, 'secret', cycle))],
  ['a result that cannot be sent', query({ handler: () => cycle })],
])('%s is logged with the name, and masked', async (_name, broken) => {
  const { call, log } = await serve({ broken }, { requestId: () => 'r1' })
  const { status, body } = await call('broken')
  expect([status, body]).toEqual([500, { message: 'Internal Server Error' }])
  expect(log.error.mock.calls).toMatchObject([['Operation broken failed', { requestId: 'r1' }]])
})

test('exposeErrors sends the message and the stack', async () => {
  const { call } = await serve({ broken: throwing(new Error('why')) }, { exposeErrors: true })
  expect((await call('broken')).body).toEqual({
    message: 'why',
    data: { stack: expect.stringContaining('handler.test.ts') },
  })
})

// Vitest fails the run on any uncaught exception or unhandled rejection.
test.each([
  ['authenticate throws', { authenticate: fail }, 500],
  ['authenticate rejects', { authenticate: async () => fail() }, 500],
  ['headers throws', { headers: fail }, 500],
  ['afterQuery throws', { afterQuery: fail }, 200],
  ['afterQuery rejects', { afterQuery: async () => fail() }, 200],
  ['the log throws too', { authenticate: fail, requestId: fail, log: { error: fail } }, 500],
])('still answers when %s', async (_name, options, status) => {
  const { call } = await serve({ echo }, options)
  expect((await call('echo')).status).toBe(status)
})

test('a header that cannot be sent costs that request alone', async () => {
  const headers = vi.fn(() => ['x-a', 'fine']).mockReturnValueOnce(['x-a', 'line\nbreak'])
  const { call, log } = await serve({ echo }, { headers })
  await expect(call('echo')).rejects.toThrow('fetch failed')
  expect(log.error).toHaveBeenCalled()
  expect((await call('echo')).headers['x-a']).toBe('fine')
})

test('afterQuery sees successful queries, in time to add a header', async () => {
  const afterQuery = vi.fn(({ res }) => res.setHeader('x-app-live', 'yes'))
  const list = query({ entities: ['Task'], authRequired: true, handler: () => [] })
  const { call } = await serve({ list, save: action({ handler: () => 1 }) }, { afterQuery })
  await call('list')
  await call('save')
  expect((await call('list', undefined, 7)).headers['x-app-live']).toBe('yes')
  expect(afterQuery.mock.calls).toMatchObject([
    [{ name: 'list', identity: { user: { id: 7 } }, reads: new Set(['Task']) }],
  ])
})

test('listed entities travel in headers, on errors too; with no list, everything does', async () => {
  const save = action({ entities: ['Task', 'Tag'], handler: fail })
  const odd = action({ entities: ['任务'], handler: () => 1 })
  const { call } = await serve({ echo, save, odd })
  expect((await call('save')).headers).toMatchObject({
    'x-app-reads': '',
    'x-app-writes': 'Task,Tag',
  })
  expect((await call('echo')).headers).toMatchObject({ 'x-app-reads': '*', 'x-app-writes': '' })
  expect((await call('odd')).headers['x-app-writes']).toBe('*')
})
