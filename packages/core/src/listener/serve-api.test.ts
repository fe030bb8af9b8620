import { createHash } from 'node:crypto'
import { HttpError } from '@app/operations/server'
import { afterEach, expect, test, vi } from 'vitest'
import { cookieAuth, runApp } from '../../test/run-app.js'
import { prisma } from '../app/current-app.js'
import { api } from '../api/api.js'

afterEach(() => vi.restoreAllMocks())

const other = 'https://other.example.com'
const whoAmI = (options: object = {}) =>
  api({
    method: 'ALL',
    path: '/me',
    handler: (_req, res, { user }) => res.json(user?.id ?? null),
    ...options,
  })

test('an API gets its params, the parsed body and exactly its entities', async () => {
  const add = api({
    method: 'POST',
    path: '/tasks/:prefix',
    entities: ['Task'],
    async handler(req, res, { entities }: any) {
      await entities.Task.create({ data: { description: req.params.prefix + req.body.text } })
      res.json({ models: Object.keys(entities), count: await (prisma as any).task.count() })
    },
  })
  const app = await runApp({ apis: { add } })
  const response = await app.post('/tasks/a%20', '{"text":"b"}')
  expect(await response.json()).toEqual({ models: ['Task'], count: 1 })
  await app.post('/tasks/c', 'text=d', { 'content-type': 'application/x-www-form-urlencoded' })
  expect(await app.prisma.task.findMany()).toMatchObject([
    { description: 'a b' },
    { description: 'cd' },
  ])
  expect((await app.get('/tasks/a')).status).toBe(404)
  expect((await app.post('/tasks/%E0%A4%A', '{}')).status).toBe(400)
})

test('authRequired answers 401 before the handler, and auth: false skips the lookup', async () => {
  const apis = { me: whoAmI({ authRequired: true }), open: whoAmI({ path: '/open', auth: false }) }
  const app = await runApp({ auth: cookieAuth, apis })
  expect((await app.get('/me')).status).toBe(401)
  expect(await (await app.get('/me', { cookie: 'user=7' })).json()).toBe(7)
  expect(await (await app.get('/open', { cookie: 'user=7' })).json()).toBeNull()
})

test('other sites are refused, except for a plain link', async () => {
  const app = await runApp({ auth: cookieAuth, apis: { me: whoAmI() } })
  const form = { 'content-type': 'application/x-www-form-urlencoded' }
  expect((await app.post('/me', '', { ...form, origin: other })).status).toBe(403)
  expect((await app.post('/me', '', { ...form, origin: 'null' })).status).toBe(403)
  expect((await app.post('/me', '', { ...form, 'sec-fetch-site': 'cross-site' })).status).toBe(403)
  expect((await app.get('/me', { origin: other })).status).toBe(403)
  expect((await app.get('/me', { 'sec-fetch-site': 'cross-site' })).status).toBe(200)
  // Under helmet's referrer policy, the app's own forms send this pair.
  const own = { ...form, origin: 'null', 'sec-fetch-site': 'same-origin' }
  expect((await app.post('/me', '', own)).status).toBe(200)
})

test('preflight works for an allowed origin with no further set-up', async () => {
  const app = await runApp({
    auth: cookieAuth,
    apis: { me: whoAmI({ method: 'PUT', authRequired: true }) },
    server: { allowedOrigins: [other] },
  })
  const preflight = (origin: string) =>
    fetch(`${app.url}/me`, {
      method: 'OPTIONS',
      headers: { origin, 'access-control-request-method': 'PUT' },
    })
  const allowed = await preflight(other)
  expect(allowed.status).toBe(204)
  expect(allowed.headers.get('access-control-allow-origin')).toBe(other)
  expect((await preflight('https://third.example.com')).status).toBe(403)
})

test('an API whose own cors admits everyone sees other sites as anonymous', async () => {
  const anyone = (req: any, res: any, next: any) => {
    res.set('access-control-allow-origin', '*')
    return req.method === 'OPTIONS' ? res.sendStatus(204) : next()
  }
  const me = whoAmI({ method: 'POST', middleware: (map: any) => map.set('cors', anyone) })
  const app = await runApp({ auth: cookieAuth, apis: { me } })
  expect(await (await app.post('/me', '{}', { origin: other, cookie: 'user=7' })).json()).toBeNull()
  expect(await (await app.post('/me', '{}', { cookie: 'user=7' })).json()).toBe(7)
  const headers = { origin: other, 'access-control-request-method': 'POST' }
  expect((await fetch(`${app.url}/me`, { method: 'OPTIONS', headers })).status).toBe(204)
})

test('a webhook reads its body byte for byte, within the limit', async () => {
  const hook = api({
    method: 'POST',
    path: '/hook',
    body: 'raw',
    handler: (req, res) => res.send(req.body),
  })
  const app = await runApp({ apis: { hook }, server: { bodyLimit: 100 } })
  expect(await (await app.post('/hook', '{ "a" :  1.0,')).text()).toBe('{ "a" :  1.0,')
  const tooLarge = await app.post('/hook', 'x'.repeat(101))
  expect(tooLarge.status).toBe(413)
  expect(await tooLarge.json()).toEqual({ message: expect.stringContaining('limit of 100 bytes') })
})

test('an upload streams past the body limit', async () => {
  const upload = api({
    method: 'POST',
    path: '/upload',
    body: 'stream',
    async handler(req, res) {
      const hash = createHash('sha256')
      for await (const chunk of req) hash.update(chunk)
      res.send(hash.digest('hex'))
    },
  })
  const app = await runApp({ apis: { upload } })
  const body = 'x'.repeat(3_000_000)
  const response = await app.post('/upload', body)
  expect(await response.text()).toBe(createHash('sha256').update(body).digest('hex'))
})

test('errors are JSON; unexpected ones are masked and logged with the name of the API', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
  const failing = (path: string, error: unknown) =>
    api({ method: 'GET', path, handler: () => Promise.reject(error) })
  const late = api({
    method: 'GET',
    path: '/late',
    handler(_req, res) {
      res.write('half')
      throw new Error('late')
    },
  })
  const app = await runApp({
    apis: {
      known: failing('/known', new HttpError(409, 'Taken', { field: 'name' })),
      upstream: failing('/upstream', Object.assign(new Error('private'), { status: 401 })),
      late,
    },
  })
  const known = await app.get('/known')
  expect([known.status, await known.json()]).toEqual([
    409,
    { message: 'Taken', data: { field: 'name' } },
  ])
  const upstream = await app.get('/upstream')
  expect(upstream.status).toBe(500)
  expect(await upstream.text()).not.toContain('private')
  expect(logged.mock.calls[0]![0]).toMatch(/API upstream failed[^]*private/)
  await expect(app.get('/late').then((response) => response.text())).rejects.toThrow()
  expect((await app.get('/_app/health')).status).toBe(200)
})

test.each([
  [undefined, '127.0.0.1'],
  [1, '203.0.113.9'],
  [['loopback', '203.0.113.0/24'], '198.51.100.1'],
])(
  'with trustProxy %j the client is %s, to APIs and plugins alike',
  async (trustProxy, address) => {
    let host: any
    const realtime = { '~plugin': { name: 'probe', start: (given: any) => ((host = given), {}) } }
    const ip = api({
      method: 'GET',
      path: '/ip',
      handler: (req, res) => res.json([req.ip, host.clientAddress(req)]),
    })
    const app = await runApp({ realtime, apis: { ip }, server: { trustProxy } })
    const response = await app.get('/ip', { 'x-forwarded-for': '198.51.100.1, 203.0.113.9' })
    expect(await response.json()).toEqual([address, address])
  },
)
