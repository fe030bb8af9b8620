import type { Query } from '@tanstack/react-query'

/** What is known about one response to a query. An infinite query has one for each page. */
export interface Answer {
  /** `performance.now()` when the request was sent. */
  readonly sentAt: number
  /** The server's proof that this client ran the query, if it is live. */
  readonly ticket: string | null
}

interface TrackedAnswer extends Answer {
  readonly ok: boolean
  readonly reads: readonly string[]
  /** When the request was sent, by `tick`. */
  readonly tick: number
}

interface History {
  /** The answers behind the cached data. */
  cached: TrackedAnswer[]
  /** The answers to the fetch that is running, or that last failed. */
  arriving: TrackedAnswer[]
  /** Tells one fetch from the next: its pages and retries share a signal. */
  signal?: AbortSignal
}

const histories = new WeakMap<Query, History>()
const lastWrite = new Map<string, number>()
let lastAnyWrite = 0
let clock = 0

/** Orders requests and writes. The real clock is too coarse for that. */
export const tick = (): number => ++clock

export function historyOf(query: Query): History {
  if (!histories.has(query)) forgetHistory(query)
  return histories.get(query)!
}

export function forgetHistory(query: Query): void {
  histories.set(query, { cached: [], arriving: [] })
}

export function recordWrite(models: readonly string[]): void {
  for (const model of models) lastWrite.set(model, (lastAnyWrite = tick()))
}

/** Whether this client has written a model that the answer read, since asking for it. */
export function isOutdated({ reads, tick }: TrackedAnswer): boolean {
  return reads.some((model) =>
    model === '*'
      ? lastAnyWrite > tick
      : [model, '*'].some((written) => (lastWrite.get(written) ?? 0) > tick),
  )
}
