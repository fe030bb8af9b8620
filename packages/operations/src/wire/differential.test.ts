import { Decimal } from '@prisma/client/runtime/index-browser'
import fc from 'fast-check'
import { SuperJSON } from 'superjson'
import { expect, test } from 'vitest'
import { deserialize, serialize } from './index.js'
import { quotedDate } from './iso-date.js'
import { serializeInPieces, serializeOnServer } from './serialize-on-server.js'
import { deserializeUntrusted } from './untrusted.js'

function createSuperjson(dedupe: boolean) {
  const instance = new SuperJSON({ dedupe })
  instance.registerCustom<any, string>(
    {
      isApplicable: (value): value is any => Decimal.isDecimal(value),
      serialize: (value) => value.toJSON(),
      deserialize: (text) => new Decimal(text),
    },
    'prisma.decimal',
  )
  return instance
}
const superjson = createSuperjson(false)

const text = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 6 }),
  fc.string({ unit: fc.constantFrom('.', '\\', '"', '0', 'a', '\n', '\ud800'), maxLength: 4 }),
)
const date = fc.date({ noInvalidDate: true })
const leaf = fc.oneof(
  text,
  date,
  fc.constantFrom(null, undefined, true, false, 0, -0, NaN, Infinity, -Infinity),
  fc.double(),
  fc.bigInt(),
  fc
    .tuple(fc.bigInt(), fc.integer({ min: -40, max: 40 }))
    .map(([n, e]) => new Decimal(`${n}e${e}`)),
  fc.uint8Array({ maxLength: 5 }),
  fc.float64Array({ maxLength: 3 }),
  fc.oneof(fc.int16Array({ maxLength: 3 }), fc.bigInt64Array({ maxLength: 3 })),
  fc.constantFrom('a/b', '\\d+', '').map((source) => new RegExp(source, 'gi')),
  fc.webUrl().map((url) => new URL(url)),
  text.map((message) => new Error(message)),
)
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    leaf,
    fc.array(tie('value'), { maxLength: 4 }),
    fc.dictionary(text, tie('value'), { maxKeys: 4, noNullPrototype: true }),
    fc.array(tie('value'), { maxLength: 3 }).map((items) => new Set(items)),
    fc.array(fc.tuple(tie('value'), tie('value')), { maxLength: 3 }).map((pairs) => new Map(pairs)),
  ),
}))
const runs = { numRuns: 500 }
const read = (sent: string): any => deserializeUntrusted(JSON.parse(sent), { Decimal })

test('writes what superjson writes', () => {
  fc.assert(
    fc.property(value, (sent) => {
      expect(JSON.parse(serialize(sent))).toEqual(JSON.parse(superjson.stringify(sent)))
      expect(serializeOnServer(sent)).toBe(serialize(sent))
    }),
    runs,
  )
})

const many = (make: (n: number) => unknown) => Array.from({ length: 5000 }, (_, n) => make(n))

test.each([
  ['rows with dates', { page: many((n) => ({ n, at: new Date(n) })), total: 1n }],
  ['text with no annotations', many((n) => `é😀 number ${n}`)],
  ['annotations that are longer than their values', { 'a long key': many(() => undefined) }],
  ['a Set at the root', new Set(many((n) => new Date(n)))],
  [
    'a Map between lists',
    [many(BigInt), new Map([[1, many((n) => new Date(n))]]), many((n) => ~BigInt(n))],
  ],
])('a long answer comes in pieces that add up to what superjson writes: %s', (_name, sent) => {
  const pieces = serializeInPieces(sent)
  expect(pieces.length).toBeGreaterThan(1)
  expect(JSON.parse(pieces.join(''))).toEqual(JSON.parse(superjson.stringify(sent)))
})

test('reads what superjson writes, in the browser and on the server', () => {
  fc.assert(
    fc.property(value, (sent) => {
      const written = superjson.stringify(sent)
      expect(read(written)).toStrictEqual(sent)
      expect(deserialize(JSON.parse(written), { Decimal })).toStrictEqual(sent)
    }),
    runs,
  )
})

test('superjson reads the same from our text as from its own', () => {
  fc.assert(
    fc.property(value, (sent) => {
      const expected = superjson.parse(superjson.stringify(sent))
      expect(superjson.parse(serialize(sent))).toStrictEqual(expected)
    }),
    runs,
  )
})

test.each([false, true])('restores shared references (dedupe: %s)', (dedupe) => {
  const sender = createSuperjson(dedupe)
  fc.assert(
    fc.property(value, text, (inner, key) => {
      const shared = { inner }
      const sent = [{ [key]: shared }, new Set([null, shared]), new Map([[shared, shared]]), inner]
      const received = read(sender.stringify(sent))
      expect(received).toStrictEqual(sent)
      const first = received[0][key]
      expect(received[1].has(first)).toBe(true)
      expect(received[2].get(first)).toBe(first)
    }),
    { numRuns: 200 },
  )
})

test('formats dates as toISOString does', () => {
  const recent = fc.date({
    min: new Date('1969-12-30'),
    max: new Date('1970-01-02'),
    noInvalidDate: true,
  })
  const ordinary = fc.date({ min: new Date('0990'), max: new Date('9999'), noInvalidDate: true })
  fc.assert(
    fc.property(fc.oneof(date, recent, ordinary), (at) => {
      expect(quotedDate(at)).toBe(JSON.stringify(at))
    }),
    { numRuns: 3000 },
  )
})

test('formats every day of a 400-year cycle, and the last that has four digits', () => {
  const days = Array.from({ length: 146_098 }, (_, day) => new Date(day * 864e5))
  days.push(new Date('9999-12-31T23:59:59.999Z'), new Date('+010000-01-01T00:00:00.000Z'))
  expect(days.filter((at) => quotedDate(at) !== `"${at.toISOString()}"`)).toEqual([])
})
