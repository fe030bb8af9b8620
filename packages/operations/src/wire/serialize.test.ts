import { runInNewContext } from 'node:vm'
import { Decimal } from '@prisma/client/runtime/index-browser'
import { expect, test } from 'vitest'
import { deserialize, serialize } from './index.js'

const roundTrip = (value: unknown): any => deserialize(JSON.parse(serialize(value)))

test('the format is pinned', () => {
  const value = {
    'a.b': new Date(0),
    set: new Set([1n]),
    price: new Decimal('1.50'),
    no: undefined,
  }
  expect(serialize(value)).toBe(
    '{"json":{"a.b":"1970-01-01T00:00:00.000Z","set":["1"],"price":"1.5","no":null},"meta":{"values":{"a\\\\.b":["Date"],"set":["set",{"0":["bigint"]}],"price":[["custom","prisma.decimal"]],"no":["undefined"]},"v":1}}',
  )
  expect(serialize([1])).toBe('{"json":[1]}')
})

const cyclic: any = { list: [new Map()] }
cyclic.list[0].set('k', cyclic)

test.each([
  [cyclic, 'a cycle at `list.0.0.1`'],
  [{ rows: [{ save() {} }] }, 'a function at `rows.0.save`'],
  [Symbol('s'), 'a symbol at the root'],
  [{ at: new Date(NaN) }, 'an invalid Date at `at`'],
  [{ tasks: Promise.resolve([]) }, 'an instance of Promise at `tasks`. Add await.'],
  // oxlint-disable-next-line unicorn/no-thenable -- as a Prisma query is
  [{ tasks: { then() {} } }, 'a function at `tasks.then`. Add await.'],
  [new Set([new (class Money {})()]), 'an instance of Money at `0`. Convert it'],
  [[new DataView(new ArrayBuffer(1))], 'an instance of DataView at `0`'],
])('refuses what it cannot send, with the path: %#', (value, message) => {
  expect(() => serialize(value)).toThrow(`Cannot send ${message}`)
})

test('an object that appears twice is no cycle', () => {
  const shared = { at: new Date(1) }
  expect(roundTrip([shared, shared])).toEqual([shared, shared])
})

test('sends only own, enumerable properties', () => {
  const user = Object.defineProperty({ id: 1 }, 'password', { value: 'secret' })
  expect(serialize(user)).toBe('{"json":{"id":1}}')
})

test('takes objects of another realm or with no prototype, sparse arrays and Buffers', () => {
  const bare = Object.assign(Object.create(null), { a: 1n })
  const sparse = Object.assign([], { 1: 'b' })
  expect(
    roundTrip([runInNewContext('({ a: [1] })'), bare, sparse, Buffer.from([7])]),
  ).toStrictEqual([{ a: [1] }, { a: 1n }, [undefined, 'b'], new Uint8Array([7])])
})

test('an Error keeps its name and cause, and its stack stays behind', () => {
  const error = new RangeError('too far', { cause: new Set([new Date(0)]) })
  expect(serialize(error)).not.toContain('serialize.test')
  expect(roundTrip(error)).toMatchObject({
    name: 'RangeError',
    message: 'too far',
    cause: error.cause,
  })
})

test('without the Decimal class, a Decimal arrives as its exact text', () => {
  expect(roundTrip(new Decimal('0.1000000000000000000001'))).toBe('0.1000000000000000000001')
})

test('keys named after prototypes are data', () => {
  const value = { ['__proto__']: new Date(0), constructor: { prototype: 1n } }
  const received = roundTrip(value)
  expect(Object.entries(received)).toEqual(Object.entries(value))
  expect(Object.getPrototypeOf(received)).toBe(Object.prototype)
})
