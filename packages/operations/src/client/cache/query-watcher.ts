import type { Query, QueryClient } from '@tanstack/react-query'
import type { Answer } from './freshness.js'

/** Keeps a mounted `live` query fresh until the returned function is called. */
export type QueryWatcher = (live: {
  client: QueryClient
  query: Query
  /** The answers behind the data that is cached now. */
  answers(): readonly Answer[]
}) => () => void

export let queryWatcher: QueryWatcher | undefined

/**
 * Names what serves the hooks' `live` option. @app/realtime calls it.
 *
 * @example
 * setQueryWatcher(({ query }) => socket.watch(query))
 */
export function setQueryWatcher(watcher: QueryWatcher): void {
  queryWatcher = watcher
}
