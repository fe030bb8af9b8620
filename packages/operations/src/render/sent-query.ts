import type { QueryClient, QueryKey } from '@tanstack/react-query'

/** A query as a server-rendered page carries it. It has `data`, as superjson, or `error`. */
export interface SentQuery {
  key: QueryKey
  /** What each answer behind it read, and its ticket if the query is live. */
  answers: { reads: readonly string[]; ticket: string | null }[]
  data?: object
  error?: { statusCode: number; message: string; data?: unknown }
}

/** The `digest` of a Suspense boundary whose query has `ssr: false`. */
export const leftToBrowser = 'left to the browser'

/**
 * Stops the queries that a page carries from fetching again when they mount, whatever their options.
 * The server does the same, so that `isFetching` and `error` are alike in both renders.
 */
export function holdStill(client: QueryClient, isHeld: (queryHash: string) => boolean): void {
  const withDefaults = client.defaultQueryOptions.bind(client)
  client.defaultQueryOptions = (options) => {
    const defaulted = withDefaults(options)
    if (defaulted !== options && isHeld(defaulted.queryHash)) {
      defaulted.refetchOnMount = defaulted.retryOnMount = false
    }
    return defaulted
  }
}
