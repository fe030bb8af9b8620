import type { Query } from '@tanstack/react-query'
import type { Runtime } from '../runtime.js'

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

export function recordWrite({ lastWrite }: Runtime, models: readonly string[]): void {
  for (const model of models) lastWrite.set(model, tick()).set('', clock)
}

/** Whether the runtime has written a model that one of the answers read, since asking for it. */
export function isOutdated({ lastWrite }: Runtime, answers: readonly TrackedAnswer[]): boolean {
  return answers.some(({ reads, tick }) =>
    reads.some((model) =>
      [model === '*' ? '' : model, '*'].some((written) => (lastWrite.get(written) ?? 0) > tick),
    ),
  )
}
