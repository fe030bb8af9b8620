import { action, HttpError, query } from '@app/operations/server'
import { pino } from 'pino'
import { afterEach, expect, test, vi } from 'vitest'
import { cookieAuth, runApp } from '../../test/run-app.js'
import { definePlugin, type PluginHost } from '../plugin/index.js'
import { api } from '../server/index.js'

afterEach(() => vi.unstubAllEnvs())

const asAnn = { cookie: 'user=7', 'x-request-id': 'request-1' }
const ofAnn = { requestId: 'request-1', user: { id: 7 } }
const failing = (error: unknown) => () => Promise.reject(error)

/** `config` is given the host, which is there by the time a handler runs. */
async function watch(config: (host: () => PluginHost) => any, onError = vi.fn()) {
  let host!: PluginHost
  const logger = { info: vi.fn(), warn: vi.fn(), error: vi.fn() }
  const probe = definePlugin({ name: 'probe', start: (given) => void (host = given) })
  const { plugins = [], server, ...rest } = config(() => host)
  const app = await runApp({
    ...rest,
    auth: cookieAuth,
    plugins: [...plugins, probe],
    server: { onError, logger, ...server },
  })
  const call = (name: string) => app.post(`/operations/${name}`, '{"json":null}', asAnn)
  return { app, host, call, logger, onError }
}

test('an error of an operation, an API or middleware arrives once, with its origin', async () => {
  const [a, b, c] = ['a', 'b', 'c'].map((text) => new Error(text))
  const inner = query({ handler: failing(a) })
  const { app, call, onError, logger } = await watch(() => ({
    operations: {
      outer: action({ handler: (_args, context) => inner(undefined, context) }),
      refused: query({ handler: failing(new HttpError(404)) }),
    },
    apis: { feed: api({ method: 'GET', path: '/feed', handler: failing(b) }) },
    server: { pathMiddleware: { '/admin': (map: any) => map.set('broken', failing(c)) } },
  }))
  const responses = [
    await call('outer'),
    await call('refused'),
    await app.get('/feed', asAnn),
    await app.get('/admin', asAnn),
  ]
  expect(responses.map(({ status }) => status)).toEqual([500, 404, 500, 500])
  expect(onError.mock.calls).toEqual([
    [a, { kind: 'operation', name: 'outer', ...ofAnn }],
    [b, { kind: 'api', name: 'feed', ...ofAnn }],
    [c, { kind: 'request', name: 'GET /admin', requestId: 'request-1', user: null }],
  ])
  expect(logger.error).toHaveBeenCalledTimes(3)
})

test('nested work inherits the request and the user, and its error is not told twice', async () => {
  const [hook, mail] = [new Error('hook'), new Error('mail')]
  const { call, onError, logger } = await watch((host) => ({
    operations: {
      signUp: action({
        async handler() {
          host().background({ kind: 'mail', name: 'welcome' }, failing(mail))
          await host().run({ kind: 'hook', name: 'onSignup' }, failing(hook))
        },
      }),
    },
  }))
  expect((await call('sign-up')).status).toBe(500)
  expect(onError).toHaveBeenCalledTimes(2)
  expect(onError).toHaveBeenCalledWith(hook, { kind: 'hook', name: 'onSignup', ...ofAnn })
  expect(onError).toHaveBeenCalledWith(mail, { kind: 'mail', name: 'welcome', ...ofAnn })
  expect(logger.error).toHaveBeenCalledTimes(2)
})

test('one error object that fails two requests is told for each', async () => {
  const feed = api({ method: 'GET', path: '/feed', handler: failing(new Error('cached')) })
  const { app, onError } = await watch(() => ({ apis: { feed } }))
  await Promise.all([app.get('/feed'), app.get('/feed')])
  expect(onError).toHaveBeenCalledTimes(2)
})

test('an HttpError is unexpected in a job alone, and what a plugin only logs arrives too', async () => {
  const { host, onError } = await watch(() => ({}))
  const [refusal, lost] = [new HttpError(404), new Error('lost')]
  await expect(host.run({ kind: 'socket', name: 'say' }, failing(refusal))).rejects.toBe(refusal)
  await expect(host.run({ kind: 'job', name: 'sync' }, failing(refusal))).rejects.toBe(refusal)
  host.log.error('The job will be retried', { error: refusal })
  host.log.error('The connection broke', { error: lost })
  expect(onError.mock.calls).toEqual([
    [refusal, { kind: 'job', name: 'sync', requestId: undefined, user: null }],
    [lost, { kind: 'plugin', name: 'probe', requestId: undefined, user: null }],
  ])
})

test.each([
  ['throws', () => JSON.parse('{')],
  ['rejects', failing(new Error('down'))],
  ['hangs', () => new Promise((resolve) => setTimeout(resolve, 300))],
])('an onError that %s harms nothing', async (how, onError) => {
  const operations = {
    broken: query({ handler: failing(new Error('x')) }),
    fine: query({ handler: () => 1 }),
  }
  const { call, logger } = await watch(() => ({ operations }), vi.fn(onError))
  expect([(await call('broken')).status, (await call('fine')).status]).toEqual([500, 200])
  expect(logger.error.mock.calls.map(([message]) => message)).toEqual([
    'Operation broken failed',
    ...(how === 'hangs' ? [] : ['`server.onError` failed']),
  ])
})

test('interceptors wrap in the order of the list, and can refuse', async () => {
  const events: string[] = []
  const noting = (name: string) =>
    definePlugin({
      name,
      async intercept(work, next) {
        if (work.name === 'closed') throw new HttpError(503, 'Back soon')
        events.push(`${name} > ${work.kind} ${work.name}`)
        return next().finally(() => events.push(`${name} < ${work.user?.id}`))
      },
    })
  const { app, call } = await watch(() => ({
    plugins: [noting('a'), noting('b')],
    operations: { open: query({ handler: () => 1 }), closed: query({ handler: () => 1 }) },
    apis: { feed: api({ method: 'GET', path: '/feed', handler: (_req, res) => res.end() }) },
  }))
  expect(await (await call('open')).json()).toEqual({ json: 1 })
  expect((await call('closed')).status).toBe(503)
  await app.get('/feed', asAnn)
  expect(events).toEqual(
    ['operation open', 'api feed'].flatMap((work) => [
      `a > ${work}`,
      `b > ${work}`,
      'b < 7',
      'a < 7',
    ]),
  )
})

test('pino gets requests and errors in its own form, without secrets', async () => {
  vi.stubEnv('PAYMENT_TOKEN', 'tok-12345678')
  const lines: any[] = []
  const logger = pino({}, { write: (line) => void lines.push(JSON.parse(line)) })
  const error = Object.assign(new TypeError('Bad tok-12345678'), { config: { auth: 'hunter2' } })
  const operations = { pay: action({ handler: failing(error) }) }
  const { call, onError } = await watch(() => ({ operations, server: { logger } }))
  await call('pay')
  await expect
    .poll(() => lines)
    .toMatchObject([
      {
        level: 50,
        msg: 'Operation pay failed',
        requestId: 'request-1',
        err: {
          name: 'TypeError',
          message: 'Bad [redacted]',
          stack: expect.stringContaining('errors.test'),
        },
      },
      { level: 30, msg: 'request', path: '/operations/pay', status: 500 },
    ])
  expect(JSON.stringify(lines)).not.toMatch(/tok-1|hunter2/)
  expect(onError.mock.calls[0]![0]).toBe(error)
})

test('a logger that throws loses no entry and fails no request', async () => {
  const printed = vi.spyOn(console, 'warn').mockImplementation(() => {})
  vi.spyOn(console, 'error').mockImplementation(() => {})
  const { host, logger } = await watch(() => ({}))
  logger.warn.mockImplementation(() => JSON.parse('{'))
  host.log.warn('Low on space')
  expect(printed).toHaveBeenCalledWith('Low on space')
  vi.restoreAllMocks()
})

test.each([
  [undefined, 1],
  [false, 0],
  [1, 0],
])('with trustProxy %s, X-Forwarded-For brings %i warnings', async (trustProxy, count) => {
  const operations = { fine: query({ handler: () => 1 }) }
  const { app, call, logger } = await watch(() => ({ operations, server: { trustProxy } }))
  await call('fine')
  expect(logger.warn).not.toHaveBeenCalled()
  const forwarded = { 'x-forwarded-for': '203.0.113.9' }
  await app.post('/operations/fine', '{"json":null}', forwarded)
  await app.get('/anything', forwarded)
  expect(logger.warn.mock.calls.map(([message]) => message)).toEqual(
    Array(count).fill(expect.stringContaining('`server: { trustProxy: 1 }`')),
  )
})

test('a thrown string is logged and told once, as an Error is', async () => {
  const operations = { odd: query({ handler: failing('text') }) }
  const { call, logger, onError } = await watch(() => ({ operations }))
  await call('odd')
  expect(onError.mock.calls).toEqual([['text', { kind: 'operation', name: 'odd', ...ofAnn }]])
  expect(logger.error).toHaveBeenCalledOnce()
})
