import type { Query, QueryCacheNotifyEvent, QueryClient } from '@tanstack/react-query'
import { onWrite } from '../events.js'
import { historyOf, isOutdated, recordWrite } from './freshness.js'
import { dropConfirmed, hasConfirmed } from './optimistic.js'

// Held weakly, because a server that renders pages makes a QueryClient for each.
const attached = new WeakSet<QueryClient>()
const references = new Set<WeakRef<QueryClient>>()
let listening: unknown

/** Every QueryClient that holds answers of operations. */
export function attachedClients(): QueryClient[] {
  return [...references].flatMap((reference) => {
    const client = reference.deref()
    if (!client) references.delete(reference)
    return client ?? []
  })
}

/** Keeps a QueryClient's queries in step with the actions that this client calls. */
export function attach(client: QueryClient): QueryClient {
  if (!attached.has(client)) {
    listening ??= onWrite(invalidate)
    attached.add(client)
    references.add(new WeakRef(client))
    client.getQueryCache().subscribe((event) => onCacheEvent(client, event))
  }
  return client
}

function invalidate(models: readonly string[]): void {
  recordWrite(models)
  for (const client of attachedClients()) void client.invalidateQueries({ predicate: isAffected })
}

function isAffected(query: Query): boolean {
  const { cached, arriving } = historyOf(query)
  // A first fetch is not interrupted. It is judged when its answer tells what it read.
  if (query.state.data === undefined && query.state.fetchStatus !== 'idle') return false
  if (hasConfirmed(query.queryHash)) return true
  const answers = [...cached, ...arriving]
  // Data that was put in the cache by hand may depend on anything.
  return answers.length
    ? answers.some(isOutdated)
    : /(^|\/)(operations|crud)\//.test(String(query.queryKey[0]))
}

function onCacheEvent(client: QueryClient, event: QueryCacheNotifyEvent): void {
  const query = event.query as Query
  if (event.type === 'removed') dropConfirmed(query.queryHash, Infinity)
  if (event.type !== 'updated') return
  const { action } = event
  const history = historyOf(query)
  let answers = history.arriving
  if (action.type === 'success') {
    if (action.manual) return dropConfirmed(query.queryHash, Infinity)
    const earlierPages = query.state.fetchMeta?.fetchMore ? history.cached : []
    answers = history.cached = [...earlierPages, ...answers.filter(({ ok }) => ok)]
    history.arriving = []
    dropConfirmed(query.queryHash, Math.min(...answers.map(({ tick }) => tick)))
  } else if (action.type !== 'error') return
  // An action ended while this fetch ran. The refetch waits for react-query to finish with it.
  if (answers.some(isOutdated) || (action.type === 'success' && hasConfirmed(query.queryHash))) {
    queueMicrotask(() => void client.invalidateQueries({ predicate: (other) => other === query }))
  }
}
