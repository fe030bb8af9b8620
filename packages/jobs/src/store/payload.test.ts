import fc from 'fast-check'
import { expect, test } from 'vitest'
import { occurrenceId } from '../worker/scheduler.js'
import { decode, encode } from './payload.js'

test('a job stored by version 1 stays readable', () => {
  const stored = {
    v: 1,
    superjson:
      '{"json":{"at":"2024-05-06T07:08:09.000Z","n":"12"},"meta":{"values":{"at":["Date"],"n":["bigint"]}}}',
  }
  expect(decode(stored)).toEqual({ at: new Date('2024-05-06T07:08:09Z'), n: 12n })
  expect(() => decode({ ...stored, v: 2 })).toThrow('cannot read')
})

test("an occurrence's id never changes", () => {
  expect(occurrenceId('nightly', new Date('2024-05-06T03:00:00Z'))).toBe(
    'c96dd738-30c3-89f9-8f68-60ea7912cca3',
  )
})

test('any value comes back', () => {
  const key = fc.string().filter((it) => !['__proto__', 'constructor', 'prototype'].includes(it))
  const leaf = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.date({ noInvalidDate: true }),
    fc.bigInt(),
    fc.double(),
  )
  fc.assert(
    fc.property(fc.dictionary(key, fc.oneof(leaf, fc.array(leaf))), (value) => {
      expect(decode(JSON.parse(JSON.stringify(encode(value))))).toEqual(value)
    }),
  )
})
