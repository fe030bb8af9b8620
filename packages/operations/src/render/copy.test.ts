import fc from 'fast-check'
import { expect, test } from 'vitest'
import { deserialize, serialize } from '../wire/index.js'
import { copyOf } from './copy.js'

test('a copy is what the browser decodes, or there is none', () => {
  const options = {
    withBigInt: true,
    withMap: true,
    withNullPrototype: true,
    withSparseArray: true,
  }
  const values = [fc.jsonValue({ maxDepth: 0 }), fc.date({ noInvalidDate: true }), fc.double()]
  let copies = 0
  fc.assert(
    fc.property(
      fc.array(fc.anything({ ...options, values, key: fc.constantFrom('a', 'b.c', '0') })),
      (value) => {
        const copy = copyOf(value)
        if (!copy) return
        copies++
        expect(copy).toStrictEqual(deserialize(JSON.parse(serialize(value))))
      },
    ),
  )
  expect(copies).toBeGreaterThan(10)
})

test('it shares nothing with the result, and has none of its hidden fields', () => {
  const row = Object.defineProperty({ at: new Date(0) }, 'hidden', { value: 'secret' })
  const [copy] = copyOf([row]) as any[]
  expect([copy.at === row.at, copy.hidden]).toEqual([false, undefined])
  expect(copyOf([{ bytes: new Uint8Array(1) }])).toBeUndefined()
})
