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
