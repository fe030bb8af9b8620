import fc from 'fast-check'
import { expect, test } from 'vitest'
import { occurrenceAfter } from './cron.js'

function nextThree(cron: string, timezone: string | undefined, from: string) {
  let date = new Date(from)
  return [1, 2, 3].map(() =>
    (date = occurrenceAfter({ cron, timezone }, date)).toISOString().slice(5, 16),
  )
}

test('times are UTC unless a zone is given', () => {
  expect(nextThree('30 2 * * *', undefined, '2025-03-29')).toEqual([
    '03-29T02:30',
    '03-30T02:30',
    '03-31T02:30',
  ])
})

test('a daily job runs once on the days when clocks change', () => {
  expect(nextThree('30 2 * * *', 'Europe/Zagreb', '2025-03-29')).toEqual([
    '03-29T01:30',
    '03-30T01:30',
    '03-31T00:30',
  ])
  expect(nextThree('30 2 * * *', 'Europe/Zagreb', '2025-10-25')).toEqual([
    '10-25T00:30',
    '10-26T00:30',
    '10-27T01:30',
  ])
})

test('midnight fires on a day that has none', () => {
  expect(nextThree('0 0 * * *', 'America/Santiago', '2026-09-05')).toEqual([
    '09-05T04:00',
    '09-06T04:00',
    '09-07T03:00',
  ])
})

test('a worker that starts within the repeated hour does not fire it again', () => {
  expect(nextThree('30 2 * * *', 'Europe/Zagreb', '2025-10-26T01:10Z')[0]).toBe('10-27T01:30')
})

test('a job for every hour goes by real time', () => {
  expect(nextThree('30 * * * *', 'Europe/Zagreb', '2025-10-26T00:00Z')).toEqual([
    '10-26T00:30',
    '10-26T01:30',
    '10-26T02:30',
  ])
})

test('a yearly job crosses the changes between', () => {
  expect(nextThree('0 0 1 1,7 *', 'America/New_York', '2025-02-01')).toEqual([
    '07-01T04:00',
    '01-01T05:00',
    '07-01T04:00',
  ])
})

test('around a change, a daily job fires once a day, wherever a worker starts', () => {
  const changes = fc.constantFrom(
    ['America/Santiago', '2026-09-06'],
    ['America/Santiago', '2026-04-05'],
    ['America/Havana', '2026-11-01'],
    ['Australia/Lord_Howe', '2026-04-04'],
    ['Australia/Lord_Howe', '2026-10-03'],
    ['Antarctica/Troll', '2026-10-25'],
    ['Europe/Zagreb', '2026-03-29'],
    ['Asia/Kathmandu', '2026-01-01'],
  )
  const HOUR = 3_600_000
  fc.assert(
    fc.property(
      changes,
      fc.constantFrom(23, 0, 1, 2, 3),
      fc.nat(59),
      fc.nat(99),
      ([timezone, day], hour, minute, part) => {
        const after = (time: number) =>
          +occurrenceAfter({ cron: `${minute} ${hour} * * *`, timezone }, new Date(time))
        let last = after(Date.parse(day) - 60 * HOUR)
        for (let i = 0; i < 4; i++) {
          const next = after(last)
          expect(Math.abs(next - last - 24 * HOUR)).toBeLessThanOrEqual(2 * HOUR)
          expect(after(last + (part / 100) * 3 * HOUR)).toBe(next)
          expect(after(next - 1)).toBe(next)
          last = next
        }
      },
    ),
  )
})
