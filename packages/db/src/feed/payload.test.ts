import fc from 'fast-check'
import { expect, test } from 'vitest'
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
  })
  fc.assert(
    fc.property(fc.array(change, { maxLength: 300, size: 'max' }), (changes) => {
      const payload = encode(changes)
      expect(Buffer.byteLength(payload)).toBeLessThan(8000)
      const heard = decodePayload(payload).changes
      const isCovered = ({ model, kind, id }: Change) =>
        heard.some((it) => it.model === model && it.kind === kind && (it.id ?? id) === id)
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
