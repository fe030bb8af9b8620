import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { createReadIndex } from './database-read-index.js'
import { summarizeReads, type RowScope } from './database-rows.js'

const values = fc.uniqueArray(fc.integer({ min: 0, max: 3 }), { maxLength: 2 })
const scope = fc.dictionary(fc.constantFrom('id', 'userId', 'teamId'), values)
const access = fc.oneof(
  { weight: 20, arbitrary: fc.record({ model: fc.constantFrom('Task', 'Tag'), scope }) },
  { weight: 1, arbitrary: fc.constant({ model: '*', scope: {} }) },
)

type Access = { model: string; scope: RowScope }
function meet(read: Access, write: Access) {
  if (read.model === '*' || write.model === '*') return true
  const isApart = Object.entries(read.scope).some(([field, own]) =>
    write.scope[field]?.every((value) => !own.includes(value)),
  )
  return read.model === write.model && !isApart
}

test('wakes just the watches that a write meets, whether it comes before them or after', () => {
  const readers = fc.array(fc.array(access, { minLength: 1, maxLength: 3 }), { maxLength: 12 })
  const writes = fc.array(access, { maxLength: 3 })
  fc.assert(
    fc.property(readers, writes, writes, (all, before, after) => {
      const index = createReadIndex()
      const since = performance.now()
      index.notify(before)
      const watches = all.map((reads) => ({ reads, onStale: vi.fn() }))
      for (const watch of watches) index.add(watch, since)
      index.notify(after)
      for (const { reads, onStale } of watches) {
        const isMet = reads.some((read) => [...before, ...after].some((it) => meet(read, it)))
        expect(onStale).toHaveBeenCalledTimes(Number(isMet))
      }
    }),
    { numRuns: 300 },
  )
})

test('a summary meets every write that one of its reads meets', () => {
  fc.assert(
    fc.property(fc.array(access), access, (rows, write) => {
      const summary = summarizeReads(new Set(), rows)
      if (rows.some((read) => meet(read, write))) {
        expect(summary.some((read) => meet(read, write))).toBe(true)
      }
    }),
    { numRuns: 300 },
  )
})

test('a summary counts a model whole when it has too many keys, or no rows', () => {
  const rows = Array.from({ length: 101 }, (_, id) => ({ model: 'Task', scope: { id: [id] } }))
  expect(summarizeReads(new Set(['Task']), rows.slice(0, 2))).toEqual([
    { model: 'Task', scope: { id: [0, 1] } },
  ])
  expect(summarizeReads(new Set(['Task', 'Tag']), rows)).toEqual([
    { model: 'Task', scope: {}, reason: 'it asks for more than 100 keys' },
    { model: 'Tag', scope: {} },
  ])
})

test('a watch is stale if it is older than the index, or than the writes it remembers', () => {
  const beforeIndex = performance.now()
  const index = createReadIndex()
  const isStale = (since: number) => {
    const onStale = vi.fn()
    index.add({ reads: [{ model: 'Task', scope: { id: [1] } }], onStale }, since)
    return onStale.mock.calls.length > 0
  }
  const since = performance.now()
  expect([isStale(beforeIndex), isStale(NaN), isStale(since)]).toEqual([true, true, false])
  for (let i = 0; i < 5000; i++) index.notify([{ model: 'Task', scope: { id: [2] } }])
  expect([isStale(since), isStale(performance.now())]).toEqual([true, false])
})

test('a watch that was removed hears nothing', () => {
  const index = createReadIndex()
  const watch = { reads: [{ model: 'Task', scope: { id: [1] } }], onStale: vi.fn() }
  index.add(watch, performance.now())
  index.remove(watch)
  index.notify([{ model: 'Task' }, { model: '*' }])
  expect(watch.onStale).not.toHaveBeenCalled()
})
