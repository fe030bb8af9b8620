import type { OperationError } from '@app/operations'
import type { QueryWatcher } from '@app/operations/plugin'
import { connectLive, startWatch } from './live-channel.js'

type LiveQuery = Parameters<QueryWatcher>[0]

/** However fast the writes come, a query is asked for no more often than this. */
const MIN_INTERVAL_MS = 250
const MAX_BACKOFF_MS = 30_000

const shared = new WeakMap<object, { users: number; stop(): void }>()

/** Keeps a query live. Components that show the same query share one watch. */
export const watchQuery: QueryWatcher = (live) => {
  const entry = shared.get(live.query) ?? { users: 0, stop: keepFresh(live) }
  shared.set(live.query, entry)
  entry.users++
  return () => {
    if (--entry.users > 0) return
    shared.delete(live.query)
    entry.stop()
  }
}

function keepFresh({ client, query, answers }: LiveQuery): () => void {
  let watched: ReturnType<LiveQuery['answers']> | undefined
  let stopWatch: (() => void) | undefined
  let timer: ReturnType<typeof setTimeout> | undefined
  let isStale = false
  /** Refetches in a row that ended with no working watch. */
  let setbacks = 0

  function watchAnswers(): void {
    stopWatch?.()
    watched = answers()
    const tickets = [...new Set(watched.map(({ ticket }) => ticket))]
    // Data that was prefetched without `live`, or put in the cache by hand, has no ticket.
    isStale = tickets.length === 0 || tickets.includes(null)
    if (isStale) return
    stopWatch = startWatch({
      tickets: tickets as string[],
      sentAt: Math.min(...watched.map(({ sentAt }) => sentAt)),
      onEnd(reason) {
        if (reason === 'stale') setbacks = -1
        isStale = true
        reconcile()
      },
    })
  }

  function refetch(): void {
    setbacks++
    void client.invalidateQueries({ predicate: (other) => other === query })
  }

  function reconcile(): void {
    clearTimeout(timer)
    const { fetchStatus, status, error } = query.state
    // The fetch that is running brings its own ticket, and the server judges that one afresh.
    if (fetchStatus !== 'idle' || status === 'pending') return
    if (status === 'error') {
      stopWatch?.()
      watched = undefined
      const { statusCode = 500 } = error as OperationError
      isStale = statusCode >= 500 || statusCode === 429
      setbacks = Math.max(setbacks, 1)
    } else if (watched !== answers()) watchAnswers()
    if (isStale) timer = setTimeout(refetch, delay())
  }

  function delay(): number {
    if (setbacks > 0) return Math.min(500 * 2 ** setbacks, MAX_BACKOFF_MS)
    const age = performance.now() - (watched?.[0]?.sentAt ?? -Infinity)
    return Math.max(MIN_INTERVAL_MS - age, 0)
  }

  connectLive()
  const unsubscribe = client.getQueryCache().subscribe((event) => {
    if (event.type === 'updated' && event.query === query) reconcile()
  })
  reconcile()
  return () => {
    unsubscribe()
    clearTimeout(timer)
    stopWatch?.()
  }
}
