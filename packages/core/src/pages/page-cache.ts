import { createReadIndex, type ChangeFeed, type ReadWatch, type RowRead } from '@app/kit/server'

/** What is kept must tell the cache when it grows, as a page does with each compressed copy. */
export interface Weighed {
  bytes: number
  onGrow?: ((bytes: number) => void) | undefined
}

export interface Made<Value> {
  value: Value
  /** The rows that it was made from. With none given, it is not kept. */
  reads?: readonly RowRead[] | undefined
}

export interface PageCache<Value> {
  /** False while a write by another instance could go unheard. */
  isUsable(): boolean
  find(key: string): Value | undefined
  /** Makes the value, or waits for whoever is making it. */
  fill(key: string, maxAgeSeconds: number, make: () => Promise<Made<Value>>): Promise<Value>
  stop(): void
}

interface Entry<Value> extends ReadWatch {
  value: Value
  bytes: number
  expiresAt: number
}

/** About what an entry costs beside its page, and what each value that it watches costs. */
const entryBytes = 2048
const watchedValueBytes = 256

/** Keeps values until a write touches what they read. The least recently used make room. */
export function createPageCache<Value extends Weighed>(
  changes: ChangeFeed,
  maxBytes: number,
): PageCache<Value> {
  const index = createReadIndex()
  const unsubscribe = changes.subscribe(index.notify, { byRow: true })
  let isStopped = false
  const isUsable = (): boolean => !isStopped && changes.isLive()
  // In the order of their last use.
  const entries = new Map<string, Entry<Value>>()
  const flights = new Map<string, Promise<Value>>()
  let totalBytes = 0

  function evict(key: string): void {
    const entry = entries.get(key)
    if (!entry) return
    entries.delete(key)
    index.remove(entry)
    entry.value.onGrow = undefined
    totalBytes -= entry.bytes
  }

  function grow(entry: Entry<Value>, bytes: number): void {
    entry.bytes += bytes
    totalBytes += bytes
    while (totalBytes > maxBytes) evict(entries.keys().next().value!)
  }

  function keep(key: string, { value, reads }: Made<Value>, since: number, maxAge: number): void {
    if (!reads || !isUsable()) return
    const watched = reads.flatMap(({ scope }) => [scope, ...Object.values(scope).flat()]).length
    const bytes = value.bytes + key.length * 2 + entryBytes + watched * watchedValueBytes
    // One huge page must not push out all the others.
    if (bytes > maxBytes / 4) return
    evict(key)
    const entry = { value, reads, bytes: 0, expiresAt: since + maxAge, onStale: () => evict(key) }
    entries.set(key, entry)
    value.onGrow = (more) => grow(entry, more)
    grow(entry, bytes)
    // This evicts it at once if one of its rows was written while it was being made.
    index.add(entry, since)
  }

  function find(key: string): Value | undefined {
    const entry = entries.get(key)
    if (!entry) return undefined
    if (entry.expiresAt <= performance.now()) {
      evict(key)
      return undefined
    }
    entries.delete(key)
    entries.set(key, entry)
    return entry.value
  }

  return {
    isUsable,
    find,
    async fill(key, maxAgeSeconds, make) {
      // What began before this request may have missed a commit that the request follows. It will
      // do only if it was kept. What begins later is new enough whatever becomes of it.
      const earlier = flights.get(key)
      if (earlier) await earlier.catch(() => {})
      const ready = find(key) ?? flights.get(key)
      if (ready) return ready

      const since = performance.now()
      const flight = make()
        .then((made) => {
          keep(key, made, since, maxAgeSeconds * 1000)
          return made.value
        })
        .finally(() => flights.delete(key))
      flights.set(key, flight)
      return flight
    },
    stop() {
      isStopped = true
      unsubscribe()
    },
  }
}
