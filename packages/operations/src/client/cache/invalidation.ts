import type { Query, QueryCacheNotifyEvent, QueryClient } from '@tanstack/react-query'
import { runtimeOf, type Runtime } from '../runtime.js'
import { historyOf, isOutdated, recordWrite } from './freshness.js'
import { dropConfirmed, hasConfirmed } from './optimistic.js'

const attached = new WeakSet<QueryClient | Runtime>()

/** Every QueryClient that holds answers of the runtime's operations. */
export function attachedClients({ clients }: Runtime): QueryClient[] {
  return [...clients].flatMap((reference) => {
    const client = reference.deref()
    if (!client) clients.delete(reference)
    return client ?? []
  })
}

/** Keeps a QueryClient's queries in step with the actions that its runtime calls. */
export function attach(client: QueryClient): QueryClient {
  if (!attached.has(client)) {
    const runtime = runtimeOf(client)
    if (!attached.has(runtime)) followWrites(runtime)
    attached.add(client).add(runtime)
    runtime.clients.add(new WeakRef(client))
    client.getQueryCache().subscribe((event) => onCacheEvent(runtime, client, event))
  }
  return client
}

function followWrites(runtime: Runtime): void {
  const predicate = (query: Query): boolean => isAffected(runtime, query)
  runtime.writes.subscribe((models) => {
    recordWrite(runtime, models)
    for (const client of attachedClients(runtime)) void client.invalidateQueries({ predicate })
  })
}

function isAffected(runtime: Runtime, query: Query): boolean {
  const { cached, arriving } = historyOf(query)
  // A first fetch is not interrupted. It is judged when its answer tells what it read.
  if (query.state.data === undefined && query.state.fetchStatus !== 'idle') return false
  if (hasConfirmed(runtime, query.queryHash)) return true
  const answers = [...cached, ...arriving]
  // Data that was put in the cache by hand may depend on anything.
  return answers.length
    ? isOutdated(runtime, answers)
    : /(^|\/)(operations|crud)\//.test(String(query.queryKey[0]))
}

function onCacheEvent(runtime: Runtime, client: QueryClient, event: QueryCacheNotifyEvent): void {
  const query = event.query as Query
  const { queryHash } = query
  if (event.type === 'removed') dropConfirmed(runtime, queryHash, Infinity)
  if (event.type !== 'updated') return
  const { action } = event
  const history = historyOf(query)
  let answers = history.arriving
  if (action.type === 'success') {
    if (action.manual) return dropConfirmed(runtime, queryHash, Infinity)
    const earlierPages = query.state.fetchMeta?.fetchMore ? history.cached : []
    answers = history.cached = [...earlierPages, ...answers.filter(({ ok }) => ok)]
    history.arriving = []
    dropConfirmed(runtime, queryHash, Math.min(...answers.map(({ tick }) => tick)))
  } else if (action.type !== 'error') return
  // An action ended while this fetch ran. The refetch waits for react-query to finish with it.
  if (
    isOutdated(runtime, answers) ||
    (action.type === 'success' && hasConfirmed(runtime, queryHash))
  ) {
    queueMicrotask(() => void client.invalidateQueries({ predicate: (other) => other === query }))
  }
}
