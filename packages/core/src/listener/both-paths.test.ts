import { action, HttpError, query } from '@app/operations/server'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { cookieAuth, runApp } from '../../test/run-app.js'

afterEach(() => vi.restoreAllMocks())

const friend = 'https://admin.example.com'
const operations = {
  echo: query({ entities: [], handler: (args: unknown) => args }),
  whoAmI: query({ authRequired: true, handler: (_args, { user }) => user.id }),
  addTask: action({
    input: z.object({ description: z.string().min(1) }),
    handler: (data, { entities }: any) => entities.Task.create({ data }),
  }),
  teapot: action({ handler: () => Promise.reject(new HttpError(418, 'Short', { stout: true })) }),
  crash: action({ handler: () => Promise.reject(new Error('private detail')) }),
}

const passThrough = (map: any) => map.set('mine', (_req: any, _res: any, next: any) => next())

function start(middleware: any, baseDir = '') {
  const server = { middleware, allowedOrigins: [`${friend}/some/page`], bodyLimit: 2000 }
  return runApp({ operations, auth: cookieAuth, baseDir, server })
}

const calls: [name: string, path: string, body: string, headers: any, status: number][] = [
  ['a Date', 'echo', '{"json":"2026-01-02T03:04:05.000Z","meta":{"values":["Date"]}}', {}, 200],
  ['a falsy argument', 'echo', '{"json":0}', {}, 200],
  ['no body', 'echo', '', {}, 200],
  ['a query string', 'echo?x=1', '{"json":1}', {}, 200],
  ['a write', 'add-task', '{"json":{"description":"Milk"}}', {}, 200],
  ['a user', 'who-am-i', '{}', { cookie: 'user=7' }, 200],
  ['no user', 'who-am-i', '{}', {}, 401],
  ['invalid input', 'add-task', '{"json":{"description":""}}', {}, 422],
  ['broken JSON', 'echo', '{"json":', {}, 400],
  ['deep nesting', 'echo', `{"json":${'['.repeat(200)}${']'.repeat(200)}}`, {}, 400],
  ['a large body', 'echo', `{"json":"${'x'.repeat(2000)}"}`, {}, 413],
  ['a form', 'teapot', 'a=1', { 'content-type': 'application/x-www-form-urlencoded' }, 415],
  ['plain text', 'teapot', '{}', { 'content-type': 'text/plain' }, 415],
  ['an unknown name', 'nothing', '{}', {}, 404],
  ['an HttpError', 'teapot', '{}', {}, 418],
  ['a crash', 'crash', '{}', {}, 500],
  ['a foreign origin', 'echo', '{}', { origin: 'https://other.example.com' }, 403],
  ['an allowed origin', 'echo', '{}', { origin: friend }, 200],
  ['a crash for an allowed origin', 'crash', '{}', { origin: friend }, 500],
  ['broken JSON from an allowed origin', 'echo', '{', { origin: friend }, 400],
]

describe.each(['', '/shop'])('under baseDir %j', (baseDir) => {
  test('a call gets the same answer whether or not it goes through express', async () => {
    vi.spyOn(console, 'error').mockImplementation(() => {})
    const apps = [await start(undefined, baseDir), await start(passThrough, baseDir)]
    for (const [name, path, body, headers, status] of calls) {
      const answers = []
      for (const app of apps) {
        const response = await app.post(`/operations/${path}`, body, headers)
        const { date: _date, ...sent } = Object.fromEntries(response.headers)
        expect(sent['x-request-id'], name).toMatch(/^[\w-]{8,}$/)
        delete sent['x-request-id']
        sent['content-security-policy'] = sent['content-security-policy']!.replace(/:\d+/, '')
        // A body that cannot be read is refused before express knows of any operation.
        if (status === 400 || status === 413) delete sent['x-app-reads']
        if (status === 400 || status === 413) delete sent['x-app-writes']
        answers.push({ status: response.status, headers: sent, body: await response.text() })
      }
      expect(answers[0], name).toEqual(answers[1])
      expect(answers[0]!.status, name).toBe(status)
      expect(answers[0]!.body, name).not.toContain('private detail')
      expect(answers[0]!.headers['x-content-type-options'], name).toBe('nosniff')
      expect(answers[0]!.headers['access-control-allow-origin'], name).toBe(
        headers.origin === friend ? friend : undefined,
      )
    }
  })
})

test('express is skipped only while nothing of the user would see the call', async () => {
  async function usesExpress(server: any) {
    let seen: any
    const auth = { '~plugin': { name: 'auth', start: () => ({ authenticate }) } }
    const authenticate = async (req: any) => ((seen = req), null)
    await (await runApp({ operations, auth, server })).post('/operations/echo', '{}')
    return 'originalUrl' in seen
  }
  const next = (_req: any, _res: any, done: any) => done()
  expect(await usesExpress({})).toBe(false)
  expect(await usesExpress({ middleware: (map: any) => map, setup() {} })).toBe(false)
  expect(await usesExpress({ pathMiddleware: { '/hooks': passThrough } })).toBe(false)
  expect(await usesExpress({ middleware: passThrough })).toBe(true)
  expect(await usesExpress({ middleware: (map: any) => map.delete('cookies') })).toBe(true)
  expect(await usesExpress({ middleware: (map: any) => map.set('logger', next) })).toBe(true)
  expect(await usesExpress({ pathMiddleware: { '/': passThrough } })).toBe(true)
  expect(await usesExpress({ pathMiddleware: { '/operations/echo': passThrough } })).toBe(true)
  expect(await usesExpress({ setup: ({ app }: any) => app.use(next) })).toBe(true)
})

test("a proxy's request id is kept only if it is harmless in a log", async () => {
  const app = await start(undefined)
  const idFor = async (id: string) =>
    (await app.post('/operations/echo', '{}', { 'x-request-id': id })).headers.get('x-request-id')
  expect(await idFor('edge-12345678')).toBe('edge-12345678')
  expect(await idFor('12345678","level":"error')).not.toContain('"')
})
