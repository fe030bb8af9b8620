import { readSchema } from '@app/db'
import { action, crud, query } from '@app/operations/server'
import { defineRoutes } from '@app/router'
import { expect, test } from 'vitest'
import { api } from '../api/api.js'
import { defineApp, withSchema } from './define-app.js'

const schema = readSchema(`datasource db {\n provider = "sqlite"\n}\nmodel Task {\n id Int @id\n}`)
const page = async () => () => null
const handler = () => null

function problemsOf(config: any): Promise<string> {
  return withSchema(schema, async () => defineApp(config)).then(
    () => 'none',
    (error) => `${error.name}: ${error.message}`,
  )
}

test('a valid app gets its defaults', () => {
  expect(defineApp({ title: 'Todo' })).toEqual({
    title: 'Todo',
    operations: {},
    baseDir: '',
    server: {},
  })
  expect(defineApp({ title: 'Todo', baseDir: '/shop/' }).baseDir).toBe('/shop')
  expect(defineApp({ title: 'Todo', baseDir: '/' }).baseDir).toBe('')
})

test('all problems are reported at once, each with its fix', async () => {
  const message = await problemsOf({
    title: 'Todo',
    opertions: {},
    routes: defineRoutes({ A: { path: '/a/:id', page }, B: { path: '/a/:key', page } }),
    operations: {
      getTasks: query({ entities: ['Taks'], handler }),
      getHTML: query({ handler }),
      getHtml: action({ handler }),
    },
  })
  expect(message).toMatch(/^AppError: The app has 4 problems/)
  expect(message).toContain('unknown option `opertions`.\n  Did you mean `operations`?')
  expect(message).toMatch(/`getTasks` lists the entity `Taks`.*\n {2}Did you mean `Task`\?/)
  expect(message).toContain('/a/:key')
  expect(message).toContain('/operations/get-html')
})

test.each([
  [undefined, 'no options object'],
  [{}, 'defineApp() has no `title`'],
  [{ title: '', baseDir: 'shop' }, 'starts with a slash'],
  [{ title: '', baseDir: '/a/../b' }, '`baseDir`'],
  [{ title: '', baseDir: '//example.com' }, '`baseDir`'],
  [{ title: '', head: [1] }, '`head`'],
  [{ title: '', routes: [] }, 'defineRoutes()'],
  [{ title: '', routes: { A: null } }, 'defineRoutes'],
  [{ title: '', operations: { helper: () => 1 } }, 'helper'],
  [{ title: '', auth: { userEntity: 'User' } }, 'defineAuth()'],
  [{ title: '', env: {} }, 'Standard Schema'],
  [{ title: '', seeds: { a: 1 } }, '`seeds.a` is not a function'],
  [{ title: '', jobs: { a: null } }, '`jobs.a` is not a job()'],
  [{ title: '', apis: { a: handler } }, '`apis.a` is not an API'],
  [{ title: '', server: { setpu() {} } }, 'Did you mean `setup`?'],
  [{ title: '', server: { trustProxy: true } }, 'number of proxies'],
  [{ title: '', server: { trustProxy: ['nowhere'] } }, 'number of proxies'],
  [{ title: '', server: { allowedOrigins: ['*'] } }, 'no wildcard'],
  [{ title: '', server: { bodyLimit: '1mb' } }, 'whole number of bytes'],
  [{ title: '', server: { pathMiddleware: { '/a/:id': handler } } }, 'plain path prefixes'],
])('refuses %j', async (config, expected) => {
  const message = await problemsOf(config)
  expect(message).toMatch(/^AppError/)
  expect(message).toContain(expected)
})

test('authRequired without auth is refused, wherever it stands', async () => {
  const message = await problemsOf({
    title: 'Todo',
    routes: defineRoutes({ Home: { path: '/', page, authRequired: true } }),
    operations: { secret: query({ authRequired: true, handler }) },
    apis: { file: api({ method: 'GET', path: '/file', authRequired: true, handler }) },
  })
  for (const label of ['Route `Home`', 'Operation `secret`', 'API `file`']) {
    expect(message).toContain(`${label} has \`authRequired\`, but the app has no \`auth\`.`)
  }
})

test("a crud's columns are checked with the rest", async () => {
  const operations = { tasks: crud('Task', { get: { where: 'all', select: ['di'] } }) }
  expect(await problemsOf({ title: 'Todo', operations })).toContain('Did you mean `id`?')
})

test('an API may say `auth: true`, as an operation may', async () => {
  const apis = { me: api({ method: 'GET', path: '/me', auth: true, handler }) }
  expect(await problemsOf({ title: 'Todo', apis })).toBe('none')
})

test("an API cannot have the method and path of an operation's REST route", async () => {
  const operations = { count: query({ http: { method: 'GET', path: '/api/count' }, handler }) }
  const withApi = (method: 'GET' | 'POST') =>
    problemsOf({
      title: '',
      operations,
      apis: { old: api({ method, path: '/api/count/', handler }) },
    })
  expect(await withApi('GET')).toContain('Operation `count` and API `old` both answer GET')
  expect(await withApi('POST')).toBe('none')
})

test('APIs are checked', async () => {
  const message = await problemsOf({
    title: 'Todo',
    routes: defineRoutes({ Shadowed: { path: '/operations/list', page } }),
    apis: {
      one: api({ method: 'GET', path: '/a/:id', handler }),
      two: api({ method: 'GET', path: '/A/:key/', handler }),
      otherMethod: api({ method: 'POST', path: '/a/:id', handler }),
      old: api({ method: 'GET', path: '/files/*', handler }),
      reserved: api({ method: 'GET', path: '/_app/x', handler }),
      typo: api({ method: 'get', path: '/b', authRequierd: true, handler } as any),
    },
  })
  expect(message).toContain('6 problems')
  expect(message).toContain('APIs `one` and `two` both answer')
  expect(message).toContain('API `old` has an invalid `path`')
  expect(message).toContain('everything under /_app/')
  expect(message).toContain('everything under /operations/')
  expect(message).toContain('API `typo` has an invalid `method`')
  expect(message).toContain('Did you mean `authRequired`?')
})
