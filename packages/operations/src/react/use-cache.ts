import {
  QueryClientContext,
  type Query,
  type QueryClient,
  type QueryKey,
} from '@tanstack/react-query'
import { useContext, useEffect, useMemo, useSyncExternalStore } from 'react'
import { historyOf } from '../client/cache/freshness.js'
import { attach } from '../client/cache/invalidation.js'
import { overlaysOf } from '../client/cache/optimistic.js'
import { getQueryClient } from '../client/cache/query-client.js'
import { queryWatcher } from '../client/cache/query-watcher.js'
import { runtimeOf, type Runtime } from '../client/runtime.js'

type Select = ((data: unknown) => unknown) | undefined

interface SourceOptions {
  queryKey: QueryKey
  live?: boolean
  select?: Select
  placeholderData?: unknown
}

/** The session in which a component last showed each query. */
const shownIn = new WeakMap<Query, number>()

/** The cache of the nearest `QueryClientProvider`, or else the app's. */
export function useQueryClient(): QueryClient {
  return attach(useContext(QueryClientContext) ?? getQueryClient())
}

/** A number that changes with each `resetSession()`, which also renders the component at once. */
export function useSession(): number {
  const runtime = runtimeOf(useQueryClient())
  const getSession = (): number => runtime.session
  return useSyncExternalStore(runtime.resets.subscribe, getSession, getSession)
}

/** Draws the query's optimistic updates over its data, before the caller's own `select`. */
function useOverlaidSelect(runtime: Runtime, queryHash: string, select: Select): Select {
  const getOverlays = () => overlaysOf(runtime, queryHash)
  const overlays = useSyncExternalStore(runtime.overlayChanges.subscribe, getOverlays, getOverlays)
  return useMemo(() => {
    if (!overlays.length) return select
    return (cached) => {
      const data = overlays.reduce((data, overlay) => overlay.apply(data) ?? data, cached)
      return select ? select(data) : data
    }
  }, [overlays, select])
}

/** Runs one of react-query's hooks, with optimistic updates and live refetching added. */
export function useCached(
  useBase: (options: never, client: QueryClient) => unknown,
  options: SourceOptions,
): unknown {
  const client = useQueryClient()
  const defaulted = client.defaultQueryOptions(options as { queryKey: QueryKey })
  const { queryHash } = defaulted
  const { live, select, placeholderData } = defaulted as SourceOptions
  const session = useSession()
  const selectOverlaid = useOverlaidSelect(runtimeOf(client), queryHash, select)

  const result = useBase(
    {
      ...options,
      select: selectOverlaid,
      // react-query keeps the previous query even after it has left the cache, where a reset cannot
      // reach it. A new function on each render also stops it from reusing the last placeholder.
      placeholderData:
        typeof placeholderData === 'function'
          ? (data: unknown, previous?: Query) =>
              previous && shownIn.get(previous) !== session
                ? placeholderData()
                : placeholderData(data, previous)
          : placeholderData,
    } as never,
    client,
  )

  const query = client.getQueryCache().get(queryHash) as Query | undefined
  useEffect(() => {
    if (query) shownIn.set(query, session)
  }, [query, session])
  useEffect(() => {
    if (!live || !query) return undefined
    if (!queryWatcher) {
      throw new Error('`live: true` needs `realtime: defineRealtime()` in defineApp().')
    }
    return queryWatcher({ client, query, answers: () => historyOf(query).cached })
  }, [client, live, query])

  return result
}
