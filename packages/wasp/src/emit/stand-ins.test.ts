import { expect, test } from 'vitest'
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

test('withRequestUser puts the caller on the request', () => {
  expect(withRequestUser((...[req]: any[]) => req.user.id)({}, {}, { user: { id: 7 } })).toBe(7)
})

test("withoutManagedFields keeps the app's own signup fields", () => {
  expect(withoutManagedFields({ role: 1, password: 2, isEmailVerified: 3 })).toEqual({ role: 1 })
})
