import { afterEach, expect, test, vi } from 'vitest'
import { createPageCache, type Weighed } from './page-cache.js'

type Page = Weighed & { text: string }

function setUp(maxBytes = 1_000_000) {
  let notify!: (changes: any) => void
  const feed = { isUp: true, version: 0, renders: 0 }
  const cache = createPageCache<Page>(
    { subscribe: (listener) => ((notify = listener), () => {}), isLive: () => feed.isUp },
    maxBytes,
  )
  const visit = async (key: string, { bytes = 100, until = Promise.resolve() } = {}) =>
    cache.find(key) ??
    cache.fill(key, 60, async () => {
      feed.renders++
      const value = { bytes, text: `v${feed.version}` }
      await until
      return { value, reads: [{ model: 'Article', scope: {} }] }
    })
  const write = (model = 'Article') => (feed.version++, notify([{ model, kind: 'update' }]))
  return { cache, feed, visit, write }
}

afterEach(() => void vi.useRealTimers())

test('requests that follow a commit never get the page that was being rendered before it', async () => {
  const { feed, visit, write } = setUp()
  let finish!: () => void
  const early = visit('/a', { until: new Promise((resolve) => (finish = resolve)) })
  write()
  const late = [visit('/a'), visit('/a'), visit('/a')]
  finish()
  expect((await Promise.all([early, ...late])).map(({ text }) => text).join()).toBe('v0,v1,v1,v1')
  expect(feed.renders).toBe(2)
})

test('a page goes with a write to what it read, with a gap in the feed, and with age', async () => {
  vi.useFakeTimers({ toFake: ['performance'] })
  const { cache, visit, write } = setUp()
  const survives = async (event: () => unknown) => {
    vi.advanceTimersByTime(1)
    await visit('/a')
    event()
    return cache.find('/a') !== undefined
  }
  expect(await survives(() => write('Note'))).toBe(true)
  expect(await survives(() => write())).toBe(false)
  expect(await survives(() => write('*'))).toBe(false)
  expect(await survives(() => vi.advanceTimersByTime(59_000))).toBe(true)
  expect(await survives(() => vi.advanceTimersByTime(1000))).toBe(false)
})

test('nothing is kept while the feed is down', async () => {
  const { cache, feed, visit } = setUp()
  feed.isUp = false
  await visit('/a')
  expect([cache.isUsable(), cache.find('/a')]).toEqual([false, undefined])
})

test('long URLs and compressed copies count towards the limit, and a page in use stays', async () => {
  const { cache, visit } = setUp(100_000)
  const keys = Array.from({ length: 200 }, (_, index) => `/${index}?${'x'.repeat(4000)}`)
  for (const key of keys) await Promise.all([visit('/popular'), visit(key)])
  const kept = () => keys.filter((key) => cache.find(key)).length
  const before = kept()
  expect(before).toBeGreaterThan(3)
  expect(before).toBeLessThan(100_000 / 8000)
  cache.find('/popular')!.onGrow!(30_000)
  expect(kept()).toBeLessThan(before)
  await visit('/huge', { bytes: 50_000 })
  expect([cache.find('/huge'), cache.find('/popular')?.text]).toEqual([undefined, 'v0'])
})
