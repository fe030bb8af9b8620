import { Validator } from '@seriousme/openapi-schema-validator'
import { toStandardJsonSchema } from '@valibot/to-json-schema'
import express from 'express'
import fc from 'fast-check'
import * as v from 'valibot'
import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { publicApi } from '../../../test/public-api.js'
import { serve } from '../../../test/serve.js'
import { checkOperations } from '../../adapter/index.js'
import { action, createOpenApi, query } from '../../server/index.js'

async function start(operations: object = publicApi, options = {}, mount?: any) {
  const served = await serve(operations, options, mount)
  async function send(route: string, body?: unknown, headers = {}) {
    const [method, path] = route.split(' ')
    const isJson = body !== undefined && !(body instanceof FormData)
    const response = await fetch(served.url + path, {
      method,
      body: isJson ? JSON.stringify(body) : body,
      headers: { ...(isJson && { 'content-type': 'application/json' }), ...headers },
    })
    const text = await response.text()
    const isParsable = text && response.headers.get('content-type')?.includes('json')
    return {
      status: response.status,
      headers: Object.fromEntries(response.headers),
      body: isParsable ? JSON.parse(text) : text,
    }
  }
  return { ...served, send }
}

const epoch = '1970-01-01T00:00:00.000Z'

describe.each([
  ['node:http', undefined],
  ['express.json()', (handler: any) => express().use(express.json(), handler)],
])('on %s', (_name, mount) => {
  test('routes answer in plain JSON, with their statuses', async () => {
    const { send } = await start(publicApi, {}, mount)
    const task = await send('GET /api/tasks/7')
    expect(task.body).toEqual({ id: 7, title: 'Milk', dueAt: epoch })
    expect([task.headers['cache-control'], task.headers['x-app-reads']]).toEqual([
      'no-store',
      undefined,
    ])
    expect(await send('HEAD /api/tasks/7/')).toMatchObject({ status: 200, body: '' })
    expect((await send('GET /api/tasks/count')).body).toBe(`${2n ** 70n}`)
    expect(
      await send('POST /api/tasks', { title: 'a', dueAt: epoch }, { 'x-user': '3' }),
    ).toMatchObject({
      status: 201,
      body: { id: 3, dueAt: epoch },
    })
    expect((await send('PATCH /api/tasks/7', { id: 7, title: 'b' })).body).toMatchObject({
      id: 7,
      title: 'b',
    })
    expect(await send('DELETE /api/tasks/7')).toMatchObject({ status: 204, body: '' })
    const folder = { name: epoch, inside: [{ name: 'a', since: epoch, inside: [] }] }
    expect((await send('PUT /api/folder', folder)).body).toEqual(folder)
    expect((await send('POST /api/spell', { word: 1 })).status).toBe(422)
  })

  test('a form fills an action that takes files', async () => {
    const { send } = await start(publicApi, {}, mount)
    const form = new FormData()
    form.append('pinned', 'true')
    form.append('files', new File(['a'], 'é ü.pdf'))
    expect((await send('POST /api/tasks/7/files', form)).body).toEqual({
      id: 7,
      pinned: true,
      names: ['é ü.pdf'],
    })
  })
})

test('a stream sends plain JSON events', async () => {
  const { send } = await start()
  expect((await send('POST /api/spell', 'hi')).body).toBe(
    'data: "h"\n\ndata: "i"\n\nevent: end\ndata: null\n\n',
  )
})

test('the query string is converted by the schema', async () => {
  const { send } = await start()
  const search = `text=007&done=false&ids=1&ids=2&since=1970-01-01&limit=1.5&views=9007199254740993&range={"from":"${epoch}"}`
  expect((await send(`GET /api/tasks?${search}`)).body).toEqual({
    text: 'string 007',
    done: 'boolean false',
    ids: '[1,2]',
    since: `"${epoch}"`,
    limit: 'number 1.5',
    views: 'bigint 9007199254740993',
    range: `{"from":"${epoch}"}`,
  })
  expect((await send('GET /api/tasks?ids=1&limit=all')).body).toEqual({
    ids: '[1]',
    limit: 'string all',
  })
})

test('any text survives a path and a query string', async () => {
  const input = z.object({ inPath: z.string(), inQuery: z.string() })
  const { send } = await start({
    echo: query({ http: { method: 'GET', path: '/a/:inPath' }, input, handler: (args) => args }),
  })
  const text = fc.string({ unit: 'binary' })
  const survives = fc.asyncProperty(text, text, async (tail, inQuery) => {
    const inPath = `x/${tail}`
    const url = `/a/${encodeURIComponent(inPath)}?${new URLSearchParams({ inQuery })}`
    expect((await send(`GET ${url}`)).body).toEqual({ inPath, inQuery })
  })
  await fc.assert(survives, { numRuns: 30 })
})

test.each<[string, unknown, number]>([
  ['GET /api/tasks/abc', undefined, 422],
  ['GET /api/tasks/0x10', undefined, 422],
  ['GET /api/tasks/%E0', undefined, 400],
  ['GET /api/tasks/404', undefined, 404],
  ['GET /api/tasks/1?id=2', undefined, 400],
  ['GET /api/tasks?limit=', undefined, 422],
  ['GET /api/tasks?limit=9007199254740993', undefined, 422],
  ['GET /api/tasks?done=yes', undefined, 422],
  ['GET /api/tasks?text=a&text=b', undefined, 422],
  ['GET /api/tasks?since=2026-02-30', undefined, 422],
  ['GET /api/tasks?since=2026-01-01T10:00', undefined, 422],
  ['GET /api/tasks?range={', undefined, 400],
  ['GET /api/tasks?__proto__=1', undefined, 400],
  ['PATCH /api/tasks/1', { id: 2, title: 'a' }, 400],
  ['PATCH /api/tasks/1', [], 422],
  ['PATCH /api/tasks/1', JSON.parse('{"title":"a","__proto__":{}}'), 400],
  ['POST /api/tasks', { title: 'a', dueAt: null }, 401],
  ['PUT /api/tasks/1', {}, 405],
  ['GET /api/unpublished', undefined, 404],
])('%s with %j is a %i', async (route, body, status) => {
  const { send, log } = await start()
  expect(await send(route, body)).toMatchObject({ status, body: { message: expect.any(String) } })
  expect(log.error).not.toHaveBeenCalled()
})

test('other methods and paths go on to the app, and so does the document when nothing is published', async () => {
  const mount = (handler: any) => express().use(handler, (_req: any, res: any) => res.send('next'))
  const { send } = await start(publicApi, { openApi: false }, mount)
  const quiet = await start({ a: publicApi.unpublished }, {}, mount)
  for (const answer of [
    send('PUT /api/tasks/1'),
    send('GET /api'),
    send('GET /_app/openapi.json'),
    quiet.send('GET /_app/openapi.json'),
  ]) {
    expect((await answer).body).toBe('next')
  }
})

test('another site may link to a query, and call nothing unless it is allowed', async () => {
  const origin = 'https://admin.example'
  const { send } = await start(publicApi, { allowedOrigins: [origin] })
  const foreign = { origin: 'https://other.example' }
  expect(
    (await send('GET /api/tasks/1', undefined, { 'sec-fetch-site': 'cross-site' })).status,
  ).toBe(200)
  expect((await send('GET /api/tasks/1', undefined, foreign)).status).toBe(403)
  expect((await send('DELETE /api/tasks/1', undefined, foreign)).status).toBe(403)
  const asked = { origin, 'access-control-request-method': 'DELETE' }
  expect((await send('OPTIONS /api/tasks/1', undefined, asked)).headers).toMatchObject({
    'access-control-allow-methods': 'DELETE',
  })
})

test('API keys are asked for on public routes alone, and held to their scopes', async () => {
  const authenticate = vi.fn(({ headers }, _res, accepted) =>
    accepted?.apiKeys ? { user: { id: 1 }, apiKey: { scopes: JSON.parse(headers.scopes) } } : null,
  )
  const { send, call } = await start(publicApi, { authenticate })
  const task = { title: 'a', dueAt: null }
  const statuses = []
  for (const scopes of ['null', '["tasks:write"]', '["other"]', '[]']) {
    statuses.push([
      (await send('POST /api/tasks', task, { scopes })).status,
      (await send('GET /api/tasks/1', undefined, { scopes })).status,
    ])
  }
  expect(statuses).toEqual([
    [201, 200],
    [201, 403],
    [403, 403],
    [403, 403],
  ])
  expect((await call('createTask', task)).status).toBe(401)
})

test('a Valibot schema is converted too', async () => {
  const input = toStandardJsonSchema(v.object({ id: v.number(), at: v.date() }))
  const { send } = await start({
    get: query({
      http: { method: 'GET', path: '/a/:id' },
      input,
      handler: ({ id, at }) => id + +at,
    }),
  })
  expect((await send('GET /a/1?at=1970-01-01T00:00:01Z')).body).toBe(1001)
})

describe('OpenAPI', () => {
  test('is valid 3.1, and describes parameters, bodies, errors and security', async () => {
    const { send } = await start(publicApi, {
      openApi: { title: 'Tasks' },
      appUrl: 'https://example.com/shop',
    })
    const { body: document } = await send('GET /_app/openapi.json')
    const validator = new Validator()
    expect(await validator.validate(structuredClone(document))).toEqual({ valid: true })
    expect(validator.version).toBe('3.1')
    expect(() => validator.resolveRefs()).not.toThrow()
    expect(JSON.stringify(document)).not.toMatch(/unpublished|x-native|\$defs/)

    const { paths, info, servers, components } = document
    expect([info.title, servers]).toEqual(['Tasks', [{ url: 'https://example.com/shop' }]])
    expect(components.schemas.Task.properties.dueAt.anyOf[0]).toEqual({
      type: 'string',
      format: 'date-time',
    })
    const create = paths['/api/tasks'].post
    expect(create.security).toEqual([{ bearer: ['tasks:write'] }])
    expect(Object.keys(create.responses).join()).toBe('201,400,401,403,422,429,504,default')
    expect(paths['/api/tasks/count'].get.security).toEqual([])
    const rename = paths['/api/tasks/{id}'].patch
    expect(rename.parameters).toMatchObject([{ name: 'id', in: 'path', required: true }])
    expect(rename.requestBody.content['application/json'].schema.required).toEqual(['title'])
  })

  test('keeps apart two schemas that have one name', () => {
    const route = (path: `/${string}`, schema: z.ZodType) =>
      query({
        http: { method: 'GET', path },
        output: z.array(schema.meta({ id: 'Item' })),
        handler: () => [],
      })
    const { components }: any = createOpenApi({
      a: route('/a', z.string()),
      b: route('/b', z.number()),
    })
    expect(components.schemas).toMatchObject({
      Item: { type: 'string' },
      'b.output.Item': { type: 'number' },
    })
  })
})

const at = (method: string, path: string, options = {}) =>
  (method === 'GET' ? query : (action as any))({ http: { method, path }, handler() {}, ...options })
const input = z.object({ id: z.string(), key: z.string() })

test.each<[object, string]>([
  [{ a: at('POST', '/a', { http: { method: 'GET', path: '/a' } }) }, 'Only a query may be a GET'],
  [{ a: at('GET', '/a/*') }, 'no wildcard'],
  [{ a: at('GET', '/operations/a') }, 'reserved'],
  [{ a: at('GET', '/a/:id') }, 'has no field `id`'],
  [{ a: at('GET', '/a', { input: z.string() }) }, 'is not an object'],
  [{ a: at('GET', '/a', { input: mini.object({}) }) }, 'not zod/mini'],
  [{ a: at('POST', '/a', { files: { maxBytes: 2 ** 32 } }) }, 'under 4 GiB'],
  [{ a: at('DELETE', '/a', { files: { maxBytes: 1 } }) }, 'no body carries'],
  [{ a: at('GET', '/a', { files: { maxBytes: 1 } }) }, 'unknown option `files`'],
  [{ a: at('GET', '/a/:id', { input }), b: at('GET', '/a/:key', { input }) }, 'share the route'],
  [
    { a: at('GET', '/a/:id', { input }), b: at('PUT', '/a/:key', { input }) },
    'Name the parameters alike',
  ],
])('mistake %# stops the start', (operations, text) => {
  const found = checkOperations(operations).map(({ message, fix }) => `${message} ${fix}`)
  expect(found).toEqual([expect.stringContaining(text)])
})
