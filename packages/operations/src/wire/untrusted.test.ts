import { Decimal } from '@prisma/client/runtime/index-browser'
import fc from 'fast-check'
import superjson from 'superjson'
import { expect, test } from 'vitest'
import { serialize } from './serialize.js'
import { deserializeUntrusted } from './untrusted.js'

const read = (json: unknown, meta?: unknown, maxDepth?: number) =>
  deserializeUntrusted(JSON.parse(JSON.stringify({ json, meta })), { Decimal, maxDepth })
const nest = (depth: number): unknown => (depth === 0 ? 0 : [nest(depth - 1)])
const decimal = ['custom', 'prisma.decimal']
const bytes = ['typed-array', 'Uint8Array']

test('holds the depth limit exactly', () => {
  expect(read(nest(100))).toEqual(nest(100))
  expect(() => read(nest(101))).toThrow('nested more than 100 levels')
  expect(() => read({ a: { b: {} } }, undefined, 2)).toThrow('`a.b`: it is nested more than 2')
})

test.each<[string, unknown, unknown]>([
  ['a huge BigInt', '9'.repeat(1001), 'bigint'],
  ['an empty BigInt', '', 'bigint'],
  ['a Decimal with a huge exponent', '1e9000000000', decimal],
  ['a Decimal in binary notation', '0x1p999999', decimal],
  ['a typed array given as a length', 2 ** 31, bytes],
  ['a typed array given as an array-like', { length: 2 ** 31 }, bytes],
  ['a huge element', ['9'.repeat(30)], ['typed-array', 'BigInt64Array']],
  ['another global as a typed array', [1], ['typed-array', 'Function']],
  ['a long RegExp', `/${'a'.repeat(1000)}/`, 'regexp'],
  ['a RegExp with set notation', '/\\p{RGI_Emoji}/v', 'regexp'],
  ['a broken RegExp', '/(/', 'regexp'],
  ['a URL that needs Punycode', 'http://é.example.com', 'URL'],
  ['a URL with a huge host', `http://${'%C3%A9'.repeat(200)}.example.com`, 'URL'],
  ['a Set of too many numbers', Array.from({ length: 5001 }, (_, i) => i), 'set'],
  ['a date that is none', 'soon', 'Date'],
  ['a number that is none', 'many', 'number'],
  ['a Map of non-pairs', ['ab'], 'map'],
  ['a Set of a string', 'abc', 'set'],
  ['an Error with no message', { name: 'E', message: {} }, 'Error'],
  ['a class', {}, ['class', 'User']],
  ['a check dodged with a second name', '9'.repeat(1001), ['bigint', 'other']],
  ['a Decimal under another type', '1e9000000000', ['other', 'prisma.decimal']],
])('refuses %s, with its path', (_name, raw, type) => {
  expect(() => read({ a: [raw] }, { values: { 'a.0': [type] }, v: 1 })).toThrow('Cannot read `a.0`')
})

test('the RegExp allowance is for the whole body', () => {
  const many = Array.from({ length: 300 }, () => /abc/)
  expect(() => deserializeUntrusted(JSON.parse(serialize(many)))).toThrow('1000 characters in all')
})

test.each([
  'constructor.prototype.x',
  '__proto__.x',
  'list.length',
  'list.4294967294',
  'price.constructor.precision',
])('the path %s leads nowhere', (path) => {
  const json = { list: [], price: '1', n: {} }
  const values = { price: [decimal] }
  const typed = { values: { ...values, [path]: ['undefined'] } }
  expect(() => read(json, typed)).toThrow('no such path')
  expect(() => read(json, { values, referentialEqualities: { n: [path] } })).toThrow('no such path')
  expect(() => read(json, { values, referentialEqualities: { [path]: ['n'] } })).toThrow('no such')
})

test('refuses a __proto__ key', () => {
  expect(() => read({ a: { ['__proto__']: { isAdmin: true } } })).toThrow('`a.__proto__`')
})

test('refuses the cycles that superjson can send, with their path', () => {
  const root: any = { child: {} }
  root.child.parent = root
  expect(() => deserializeUntrusted(superjson.serialize(root))).toThrow(
    '`child.parent`: it is a cycle',
  )
  expect(() => deserializeUntrusted(superjson.serialize([root]))).toThrow(
    '`0.child.parent`: it is a cycle',
  )
})

test('references can neither multiply a value nor deepen it', () => {
  const link = (count: number, slots: number[]) => ({
    referentialEqualities: Object.fromEntries(
      Array.from({ length: count - 1 }, (_, i) => [i, slots.map((slot) => `${i + 1}.${slot}`)]),
    ),
  })
  const cells = (count: number) => Array.from({ length: count }, () => [null, null])
  expect(() => read(cells(60), link(60, [0, 1]))).toThrow('far larger than its text')
  expect(() => read(cells(30), link(30, [0]), 20)).toThrow('nested more than 20')

  const slots = Array.from({ length: 100 }, (_, i) => `${i + 1}`)
  const json = ['x'.repeat(10_000), ...slots]
  expect(() => read(json, { referentialEqualities: { 0: slots } })).toThrow('far larger')
})

test('reads the paths of superjson before version 1', () => {
  expect(read({ 'a\\\\b': { 'c.d': '1' } }, { values: { 'a\\\\b.c\\.d': ['bigint'] } })).toEqual({
    'a\\\\b': { 'c.d': 1n },
  })
})

test('fuzzing: any input is a value that can be sent on, or a TypeError', () => {
  const key = fc.constantFrom('a', 'b', '0', '1', 'constructor', 'prototype', '__proto__', 'length')
  const path = fc.array(key, { minLength: 1, maxLength: 3 }).map((keys) => keys.join('.'))
  const type = fc.oneof(
    fc.constantFrom<unknown>(
      'Date',
      'bigint',
      'set',
      'map',
      'Error',
      'undefined',
      'number',
      decimal,
      bytes,
    ),
    fc.jsonValue({ maxDepth: 1 }),
  )
  const { json, tree } = fc.letrec((tie) => ({
    json: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, '1', 'NaN', 7),
      fc.array(tie('json'), { maxLength: 2 }),
      fc.record({ a: tie('json'), b: tie('json') }),
    ),
    tree: fc.oneof(
      { maxDepth: 2 },
      fc.tuple(type),
      fc.tuple(type, tie('tree')),
      fc.dictionary(path, tie('tree'), { maxKeys: 2 }),
      fc.jsonValue({ maxDepth: 1 }),
    ),
  }))
  const shared = fc.oneof(
    fc.dictionary(path, fc.array(path, { maxLength: 2 }), { maxKeys: 2 }),
    tree,
  )
  const meta = fc.record({ values: tree, referentialEqualities: shared }, { requiredKeys: [] })
  const describe = () =>
    [Object.prototype, Array.prototype, Decimal].flatMap((it) =>
      Object.entries(Object.getOwnPropertyDescriptors(it)),
    )
  const before = describe()
  const outcomes = { read: 0, refused: 0 }

  fc.assert(
    fc.property(json, meta, (sentJson, sentMeta) => {
      let value
      try {
        value = read(sentJson, sentMeta)
      } catch (error) {
        outcomes.refused++
        return error instanceof TypeError && error.message.startsWith('Cannot read')
      }
      outcomes.read++
      return serialize(value).length > 0
    }),
    { numRuns: 5000 },
  )
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(200)
  expect(describe()).toEqual(before)
})
