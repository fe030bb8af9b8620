import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { createQueue, type Caller } from './queue.js'

beforeEach(() => void vi.useFakeTimers())
afterEach(() => void vi.useRealTimers())

const request = (more: Partial<Caller> = {}): Caller => ({
  id: {},
  hasWritten: false,
  abandoned: () => undefined,
  ...more,
})

/** Queues a statement for each caller, and serves `perSecond` of them for `seconds`. */
async function play(callers: (Caller | undefined)[], perSecond: number, seconds: number) {
  const queue = createQueue<string>(() => {})
  const ends: string[] = callers.map(() => 'waiting')
  callers.forEach((caller, n) => {
    queue.wait({ caller, timeoutMs: 30_000 }).then(
      (value) => (ends[n] = value),
      (error) => (ends[n] = error.name),
    )
  })
  for (let step = 0; step < seconds * 10; step++) {
    for (let n = 0; n < perSecond / 10; n++) queue.serve('served')
    await vi.advanceTimersByTimeAsync(100)
  }
  const count = (end: string) => ends.filter((it) => it === end).length
  return { ends, served: count('served'), refused: count('DatabaseBusyError'), left: queue.size }
}
const many = (count: number, make: () => Caller | undefined) => Array.from({ length: count }, make)

test('a flood of slow queries is cut to the first in line, after one second', async () => {
  const { ends, refused, left } = await play(many(2000, request), 10, 1)
  expect([refused, left]).toEqual([1890, 100])
  expect(ends.indexOf('DatabaseBusyError')).toBe(110)
})

test('as many quick ones are all served', async () => {
  expect(await play(many(2000, request), 500, 4)).toMatchObject({ served: 2000 })
})

test('one wide request, and work that has no caller, keep their places until the time-out', async () => {
  const wide = request()
  const callers = [...many(500, () => wide), ...many(500, () => undefined)]
  expect(await play(callers, 0, 29)).toMatchObject({ refused: 0 })
  expect(await play(callers, 0, 31)).toMatchObject({ refused: 1000 })
})

test('a request that has written goes first', async () => {
  const { ends } = await play([...many(500, request), request({ hasWritten: true })], 10, 0.1)
  expect(ends.indexOf('served')).toBe(500)
})

test('a caller that has left gives up its place', async () => {
  const gone = request({ abandoned: () => AbortSignal.abort() })
  const { ends } = await play([gone, request()], 0, 0.3)
  expect(ends).toEqual(['AbortError', 'waiting'])
})
