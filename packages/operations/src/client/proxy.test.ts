import { inspect } from 'node:util'
import { action, createOperationsHandler, HttpError, query } from '@app/operations/server'
import { listen } from 'test-support/http'
import { afterAll, expect, test } from 'vitest'
import { createClient } from '../index.js'
import { onWrite, readAnswer } from '../plugin/index.js'

const ops = {
  echoHTMLPage: query({ handler: (args: unknown) => args }),
  whoAmI: query({ handler: (_args, { user }) => user?.id }),
  name: query({ handler: () => 'a name that functions have too' }),
  refuse: action({
    entities: ['Task'],
    handler() {
      throw new HttpError(409, 'Taken', { field: 'title' })
    },
  }),
  hang: action({ handler: () => new Promise(() => {}) }),
}

const handler = createOperationsHandler({
  operations: ops,
  authenticate: ({ headers }) => ({ user: { id: headers.authorization ?? 'nobody' } }),
})
const paths: string[] = []
const server = await listen((req, res) => {
  paths.push(req.url!)
  if (req.url!.startsWith('/proxy/')) res.writeHead(502).end('<h1>Bad gateway</h1>')
  else handler(req, res, () => res.end('<!doctype html>'))
})
afterAll(server.close)

const { url } = server
const client = createClient<typeof ops>({ url: `${url}/` })

test.each([
  [0],
  [false],
  [''],
  [null],
  [undefined],
  [{ at: new Date(0), big: 1n, set: new Set([NaN]), map: new Map([[1, undefined]]) }],
])('%o goes to the server and back from Node', async (value) => {
  expect(await client.echoHTMLPage(value)).toStrictEqual(value)
  expect(paths.at(-1)).toBe('/operations/echo-htmlpage')
})

test("a crud's parts have their own URLs", async () => {
  const { myTasks } = createClient<{ myTasks: { getAll: typeof ops.whoAmI } }>({ url })
  await expect(myTasks.getAll()).rejects.toMatchObject({ statusCode: 404 })
  expect(paths.at(-1)).toBe('/crud/myTasks/get-all')
})

test('headers may be fixed, or asked for on each call', async () => {
  let count = 0
  const fixed = createClient<typeof ops>({ url, headers: { authorization: 'Bearer a' } })
  const asked = createClient<typeof ops>({
    url,
    headers: async () => ({ authorization: `Bearer ${++count}` }),
  })
  const answers = [await fixed.whoAmI(), await asked.whoAmI(), await asked.whoAmI()]
  expect(answers).toEqual(['Bearer a', 'Bearer 1', 'Bearer 2'])
})

test('an HttpError arrives as one', async () => {
  const error = await client.refuse().catch((error: unknown) => error)
  expect(error).toBeInstanceOf(HttpError)
  expect(error).toMatchObject({ statusCode: 409, message: 'Taken', data: { field: 'title' } })
})

test('an answer from something other than the handler names the operation', async () => {
  await expect(createClient<typeof ops>({ url: `${url}/proxy` }).whoAmI()).rejects.toMatchObject({
    statusCode: 502,
    message: 'whoAmI failed (502)',
  })
  await expect(createClient<typeof ops>({ url: `${url}/wrong` }).whoAmI()).rejects.toThrow(
    `whoAmI got no JSON from ${url}/wrong/operations/who-am-i. Check the client's \`url\`.`,
  )
})

test('readAnswer reads a response fetched by hand', async () => {
  const body = '{"json":"1","meta":{"values":["bigint"]}}'
  expect(await readAnswer(new Response(body))).toBe(1n)
  await expect(readAnswer(await fetch(`${url}/proxy/`))).rejects.toMatchObject({ statusCode: 502 })
})

test('onWrite hears of actions, not of queries', async () => {
  const heard: unknown[] = []
  const unsubscribe = onWrite((models) => heard.push(models))
  await client.whoAmI()
  await client.refuse().catch(() => {})
  unsubscribe()
  await client.refuse().catch(() => {})
  expect(heard).toEqual([['Task']])
})

test('a value that cannot travel rejects before any request, with its path', async () => {
  paths.length = 0
  await expect(client.echoHTMLPage({ form: { onSave() {} } })).rejects.toThrow(/form\.onSave/)
  expect(paths).toEqual([])
})

test('a signal aborts a call, before or during it', async () => {
  const controller = new AbortController()
  const call = client.hang(undefined, controller)
  await expect.poll(() => paths.at(-1)).toBe('/operations/hang')
  controller.abort(new Error('Enough'))
  await expect(call).rejects.toThrow('Enough')
  await expect(client.hang(undefined, controller)).rejects.toThrow('Enough')
})

test('awaiting, printing or inspecting the client calls nothing', async () => {
  paths.length = 0
  const probed = client as unknown as Record<PropertyKey, unknown>
  expect(await Promise.resolve(client)).toBe(client)
  expect(await Promise.resolve(client.whoAmI)).toBe(client.whoAmI)
  expect([JSON.stringify(client), inspect(client)]).toEqual(['{}', '{}'])
  expect(probed.toString).toBe(Object.prototype.toString)
  for (const key of [Symbol.iterator, '$$typeof', '@@iterator']) expect(probed[key]).toBeUndefined()
  expect(await client.name.call(null)).toBe('a name that functions have too')
  expect(paths).toEqual(['/operations/name'])
})
