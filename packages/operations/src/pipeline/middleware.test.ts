import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { serve } from '../../test/serve.js'
import { checkOperations, listOperations } from '../adapter/index.js'
import { action, createContext, HttpError, middleware, query } from '../server/index.js'
import { callOperation } from '../testing/call-operation.js'

const loose = middleware as any

test('runs after input, around authorize and the handler, and adds to the context', async () => {
  const seen: unknown[] = []
  const step = (name: string) =>
    middleware({
      async handler(args, context, next) {
        seen.push([name, args, (context as any).last])
        const result = await next({ last: name, [name]: true })
        seen.push(`after ${name}`)
        return result
      },
    })
  const save = action({
    input: z.coerce.number(),
    use: [step('a'), step('b')],
    authorize: (_args, { last }) => seen.push(['authorize', last]) > 0,
    handler: (args, context: any) => [args, context.a, context.b],
  })
  const { call } = await serve({ save })
  expect((await call('save', 'x')).status).toBe(422)
  expect(seen).toEqual([])
  expect((await call('save', '1')).value).toEqual([1, true, true])
  expect(seen).toEqual([
    ['a', 1, undefined],
    ['b', 1, 'a'],
    ['authorize', 'b'],
    'after b',
    'after a',
  ])
})

test('its authRequired and its refusals hold on every way of calling', async () => {
  const admin = middleware({
    name: 'admin',
    authRequired: true,
    handler(_args, { user }, next) {
      if (user.id !== 1) throw new HttpError(403)
      return next()
    },
  })
  const secret = query({ input: z.undefined(), use: [admin], handler: () => 'secret' })
  const outer = query({ handler: (_args: void, context) => secret(undefined, context) })
  const { call } = await serve({ secret, outer, admin })
  for (const name of ['secret', 'outer']) {
    const answers = await Promise.all([undefined, 2, 1].map((user) => call(name, undefined, user)))
    expect(answers.map(({ status }) => status)).toEqual([401, 403, 200])
  }
  expect((await call('secret', 'bad input')).status).toBe(401)
  await expect(callOperation(secret, undefined, { user: { id: 2 } })).rejects.toMatchObject({
    statusCode: 403,
  })
  expect(listOperations({ secret })).toMatchObject([{ authRequired: true, use: ['admin'] }])
})

test('a middleware that others use runs once, and first', async () => {
  const ran: string[] = []
  const step = (name: string, use: any = []) =>
    middleware({ use, handler: (_args, _context, next) => (ran.push(name), next()) })
  const member = step('member')
  await callOperation(
    query({ use: [step('a', [member]), member, step('b', [member])], handler() {} }),
    undefined,
  )
  expect(ran).toEqual(['member', 'a', 'b'])
})

test("it sees the handler's error, and may turn it into another", async () => {
  const missing = middleware({
    handler: (_args, _context, next) =>
      next().catch((error) => Promise.reject(error.code === 'P2025' ? new HttpError(404) : error)),
  })
  const handler = () => {
    throw Object.assign(new Error('gone'), { code: 'P2025' })
  }
  const { call, log } = await serve({ remove: action({ use: [missing], handler }) })
  expect((await call('remove')).status).toBe(404)
  expect(log.error).not.toHaveBeenCalled()
})

test('it has the models that it lists, and the handler keeps its own', async () => {
  const models = ({ entities }: any) => Object.keys(entities).join()
  const look = (entities?: string[]) =>
    middleware({
      entities,
      handler: (_args, context: any, next) =>
        next({ saw: [...(context.saw ?? []), models(context)] }),
    })
  const operation = query({
    entities: ['Task'],
    use: [look(), look(['Tag'])],
    handler: (_args: void, context) => [...context.saw, models(context)],
  })
  const { call } = await serve({ operation }, { db: { task: {}, tag: {} } })
  expect(await call('operation')).toMatchObject({
    value: ['Task,Tag', 'Tag', 'Task'],
    headers: { 'x-app-reads': 'Task,Tag' },
  })
})

test("additions stay out of direct calls, which get the plugins' fields anew", async () => {
  const inner = query({ handler: (_args: void, context: any) => [context.list, context.plan] })
  const outer = query({
    use: [middleware({ handler: (_args, _context, next) => next({ list: 1 }) })],
    handler: (_args: void, context) => inner(undefined, { ...context, user: { id: 2 } }),
  })
  const context = createContext({ user: { id: 1 }, context: ({ user }) => ({ plan: user?.id }) })
  expect(context).toMatchObject({ plan: 1, request: null })
  expect(await outer(undefined, context)).toEqual([undefined, 2])
})

describe('a mistake', () => {
  test.each([
    ['never calls next', loose({ name: 'lazy', handler: () => 'mine' }), '`lazy` ended without'],
    ['drops the result', loose({ handler: (_: any, __: any, next: any) => void next() }), 'lost'],
    ['is no middleware', () => {}, '`use` must be a list'],
  ])('that %s fails the call', async (_name, mistake, text) => {
    const operation = query({ use: [mistake], handler: vi.fn(() => 1) })
    await expect(callOperation(operation, undefined)).rejects.toThrow(text)
  })

  test.each([
    [{ use: [() => {}] }, 'invalid `use[0]`. It must be a value that middleware() returned'],
    [{ use: [undefined] }, 'no `use[0]`'],
    [{ use: loose({ handler() {} }) }, 'a list of middleware'],
    [{ use: [loose(() => {})] }, 'Write middleware({ handler: ... })'],
    [{ use: [loose({ handler() {}, authRequierd: true })] }, 'Did you mean `authRequired`?'],
    [{ use: [loose({ handler() {}, authRequired: true })], auth: false }, 'from its middleware'],
    [{ rateLimit: { limit: 5 } }, 'no `rateLimit.windowSeconds`'],
    [{ timeout: 2 ** 31 }, 'invalid `timeout`'],
    [{ async *handler() {} }, 'Define it with stream()'],
  ])('stops the start: %#', (options, text) => {
    const found = checkOperations({ a: query({ handler() {}, ...options } as any) })
    expect(found.map(({ message, fix }) => `${message} ${fix}`)).toEqual([
      expect.stringContaining(text),
    ])
  })
})
