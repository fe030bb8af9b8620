import { query } from '@app/operations/server'
import { expect, test } from 'vitest'
import { runApp } from '../../../test/run-app.js'
import { api } from '../../api/api.js'

const mark = (name: string) => (map: any) =>
  map.set(name, (_req: any, res: any, next: any) => {
    res.append('x-trail', name)
    next()
  })
const ok = (path: string, middleware?: any) =>
  api({ method: 'GET', path, middleware, handler: (_req, res) => res.send('ok') })
const operations = { ping: query({ handler: () => 'pong' }) }

test('the map starts with the six defaults, in order', async () => {
  let names: string[] = []
  await runApp({ server: { middleware: (map) => void (names = [...map.keys()]) } })
  expect(names).toEqual(['helmet', 'cors', 'logger', 'json', 'urlencoded', 'cookies'])
})

test('global, path and API edits build on one another, and leak nowhere else', async () => {
  const app = await runApp({
    operations,
    apis: {
      plain: ok('/plain'),
      near: ok('/administrator'),
      admin: ok('/admin/a'),
      deep: ok('/admin/deep/a', mark('api')),
      wide: ok('/:section/wide', mark('api')),
    },
    server: {
      middleware: mark('global'),
      pathMiddleware: { '/admin/deep': mark('deep'), '/admin/': mark('admin') },
    },
  })
  const trail = async (path: string) => (await app.get(path)).headers.get('x-trail')
  expect(await trail('/plain')).toBe('global')
  expect(await trail('/administrator')).toBe('global')
  expect(await trail('/admin/a')).toBe('global, admin')
  expect(await trail('/ADMIN/a')).toBe('global, admin')
  expect(await trail('/admin/deep/a')).toBe('global, admin, deep, api')
  expect(await trail('/admin/wide')).toBe('global, admin, api')
  expect(await trail('/%61dmin/wide')).toBe('global, admin, api')
  expect(await trail('/other/wide')).toBe('global, api')
  expect((await app.post('/operations/ping', '{}')).headers.get('x-trail')).toBe('global')
})

test('middleware can refuse an operation, whether added by the map or in setup', async () => {
  const refuse = (_req: any, res: any) => res.sendStatus(451)
  for (const server of [
    { middleware: (map: any) => map.set('gate', refuse) },
    { setup: ({ app }: any) => app.use(refuse) },
  ]) {
    const app = await runApp({ operations, server })
    expect((await app.post('/operations/ping', '{}')).status).toBe(451)
    expect((await app.get('/_app/health')).status).toBe(200)
  }
})

test('an API can drop a default', async () => {
  const bare = ok('/bare', (map: any) => map.delete('helmet'))
  const app = await runApp({ apis: { bare, plain: ok('/plain') } })
  expect((await app.get('/bare')).headers.get('x-frame-options')).toBeNull()
  expect((await app.get('/plain')).headers.get('x-frame-options')).toBe('SAMEORIGIN')
})

test('a faulty edit stops the start, and is named', async () => {
  await expect(runApp({ server: { middleware: (async () => {}) as any } })).rejects.toThrow(
    '`server.middleware` must return a Map or nothing',
  )
  const broken = ok('/a', (map: any) => map.set('cors', { origin: '*' }))
  await expect(runApp({ apis: { broken } })).rejects.toThrow('API `broken` set `cors`')
})

test('setup is awaited and can add routes; its listeners go when the app stops', async () => {
  let server: any
  const app = await runApp({
    server: {
      async setup(parts) {
        await new Promise((resolve) => setTimeout(resolve, 10))
        server = parts.server.on('checkContinue', () => {})
        parts.app.get('/mine', (req, res) => res.json(req.cookies))
      },
    },
  })
  expect(await (await app.get('/mine', { cookie: 'a=1' })).json()).toEqual({ a: '1' })
  expect(server.listenerCount('checkContinue')).toBe(1)
  await app.stop()
  expect(server.listenerCount('checkContinue')).toBe(0)
})
