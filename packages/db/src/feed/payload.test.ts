import fc from 'fast-check'
import { expect, test } from 'vitest'
import { digest } from '../observe/keys.js'
import type { Change } from '../types.js'
import { addToBatch, decodePayload, encodeBatch, type Batch } from './payload.js'

function encode(changes: Change[]) {
  const batch: Batch = new Map()
  addToBatch(batch, changes)
  return encodeBatch('a', batch)
}

test('the format that other versions rely on', () => {
  const payload = '{"from":"a","changes":[["Task","update",7],["Tag","create"]]}'
  const changes: Change[] = [
    { model: 'Task', kind: 'update', id: 7 },
    { model: 'Tag', kind: 'create' },
  ]
  expect(encode(changes)).toBe(payload)
  expect(decodePayload(payload)).toEqual({ from: 'a', changes })
})

test('a scope follows the id, where release 1 ignores it, and one that is malformed is any row', () => {
  const payload =
    '{"from":"a","changes":[["Task","update",7,{"userId":[5]}],["Tag","create",null,{"id":[1]}]]}'
  const changes: Change[] = [
    { model: 'Task', kind: 'update', id: 7, scope: { userId: [5] } },
    { model: 'Tag', kind: 'create', scope: { id: [1] } },
  ]
  expect(encode(changes)).toBe(payload)
  expect(decodePayload(payload).changes).toEqual(changes)
  expect(decodePayload(payload.replace('[5]', '"5"')).changes[0]).not.toHaveProperty('scope')
})

test('digests stay as other versions compute them', () => {
  expect([7, 7n, 'Ab-C', 'abc', null, 'é', 1.5].map(digest)).toEqual([
    839689206,
    839689206,
    440920331,
    440920331,
    0,
    undefined,
    undefined,
  ])
})

test("a burst of one user's writes stays within that user", () => {
  const changes = Array.from({ length: 500 }, (_, id): Change => {
    return { model: 'Task', kind: 'update', id, scope: { id: [id], userId: [5] } }
  })
  const heard = decodePayload(encode(changes)).changes
  expect(new Set(heard.map(({ scope }) => scope?.userId?.join()))).toEqual(new Set(['5']))
})

test.each(['', 'null', '{"changes":1}', '{"changes":[[]]}'])(
  '%j means that anything changed',
  (payload) => {
    expect(decodePayload(payload).changes).toEqual([{ model: '*', kind: 'update' }])
  },
)

test('any burst fits NOTIFY, and every change in it is still covered', () => {
  const change = fc.record({
    model: fc.constantFrom('Task', 'User', 'Tag'),
    kind: fc.constantFrom('create', 'update', 'delete'),
    id: fc.oneof(fc.integer(), fc.string({ unit: 'binary', maxLength: 60, size: 'max' })),
    scope: fc.record({
      userId: fc.array(fc.integer(), { maxLength: 3 }),
      teamId: fc.tuple(fc.nat(2)),
    }),
  })
  fc.assert(
    fc.property(fc.array(change, { maxLength: 300, size: 'max' }), (changes) => {
      const payload = encode(changes)
      expect(Buffer.byteLength(payload)).toBeLessThan(8000)
      const heard = decodePayload(payload).changes
      const isCovered = ({ model, kind, id, scope }: Change) =>
        heard
          .filter((it) => it.model === model && it.kind === kind && (it.id ?? id) === id)
          .some((it) =>
            Object.entries(it.scope ?? {}).every(([field, all]) =>
              scope![field]!.every((one) => all.includes(one)),
            ),
          )
      expect(changes.every(isCovered)).toBe(true)
    }),
    { numRuns: 30 },
  )
})

test('more models than fit become everything', () => {
  const changes = Array.from({ length: 1000 }, (_, i): Change => ({
    model: `Model${i}`,
    kind: 'create',
  }))
  expect(decodePayload(encode(changes)).changes).toEqual([{ model: '*', kind: 'update' }])
})
