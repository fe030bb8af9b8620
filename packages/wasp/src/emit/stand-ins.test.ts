import { expect, test } from 'vitest'
import { withErrorHandlers } from '../../compat/middleware.server.js'
import { withRequestUser } from '../../compat/request-user.server.js'
import { withPlainResult } from '../../compat/results.server.js'
import { withoutManagedFields } from '../../compat/signup.server.js'

test("withPlainResult gives an instance's JSON, and leaves what can be sent", async () => {
  class Page {
    size = 1
  }
  class Money {
    toJSON = () => '1.50'
  }
  const kept = { at: new Date(0), ids: new Set([1n]), bytes: new Uint8Array([1]) }
  const handler = async (text: string) => ({
    text,
    kept,
    list: [new Page(), new Money()],
    cancel() {},
  })
  expect(await withPlainResult(handler)('a')).toStrictEqual({
    text: 'a',
    kept,
    list: [{ size: 1 }, '1.50'],
    cancel: undefined,
  })
})

test('withPlainResult leaves a cycle for the framework to report', async () => {
  const list: unknown[] = []
  list.push({ list })
  expect((await withPlainResult(async () => list)())[0].list).toBe(list)
})

test('withRequestUser puts the caller on the request', () => {
  expect(withRequestUser((...[req]: any[]) => req.user.id)({}, {}, { user: { id: 7 } })).toBe(7)
})

test("withoutManagedFields keeps the app's own signup fields", () => {
  expect(withoutManagedFields({ role: 1, password: 2, isEmailVerified: 3 })).toEqual({ role: 1 })
})

test('withErrorHandlers gives an error handler the errors of the middleware before it', async () => {
  const map = withErrorHandlers((given) =>
    given
      .set('passes', (_req, _res, next) => next())
      .set('fails', (_req, _res, next) => next('a'))
      .set('rejects', () => Promise.reject('b'))
      .set('errors', ((error: string, _req: any, _res: any, next: any) =>
        next(`saw ${error}`)) as never)
      .set('later', (_req, _res, next) => next('c')),
  )(new Map())
  const outcomes = [...map.values()].map(
    (run) => new Promise((next) => void run({} as never, {} as never, next)),
  )
  expect(await Promise.all(outcomes)).toEqual([undefined, 'saw a', 'saw b', 'c'])
})
