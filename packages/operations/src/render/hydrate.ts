import type { Query, QueryClient } from '@tanstack/react-query'
import { historyOf, tick } from '../client/cache/freshness.js'
import { attach } from '../client/cache/invalidation.js'
import { runtimeOf } from '../client/runtime.js'
import { HttpError } from '../http-error.js'
import { deserialize, type WireOptions } from '../wire/index.js'
import { holdStill, leftToBrowser, type SentQuery } from './sent-query.js'

/** React hydrates each Suspense boundary in a commit of its own, soon after the first. */
const holdMilliseconds = 1000

/**
 * Fills the browser's cache with what the server fetched, as if it had been fetched here. Gives a
 * function that decodes any other value that the page carries.
 *
 * @example
 * const decode = hydrateQueries(getQueryClient(), page.queries)
 */
export function hydrateQueries(
  client: QueryClient,
  queries: readonly SentQuery[],
): (value: object) => unknown {
  const decode = (value: object) => deserialize(value, runtimeOf(client).options as WireOptions)
  const cache = attach(client).getQueryCache()
  const held = new Set<string>()

  for (const { key, answers, data, error } of queries) {
    const query = cache.build(client, { queryKey: key }) as Query
    const history = historyOf(query)
    // The answers are as old as the request for the document, which is where this clock starts.
    const tracked = answers.map((answer) => ({ ...answer, ok: !error, sentAt: 0, tick: tick() }))
    if (error) {
      const thrown = new HttpError(error.statusCode, error.message, error.data)
      query.setState({
        status: 'error',
        error: thrown,
        errorUpdateCount: 1,
        errorUpdatedAt: Date.now(),
      })
      history.arriving = tracked
    } else {
      query.setData(decode(data!), { manual: true })
      history.cached = tracked
    }
    held.add(query.queryHash)
  }

  holdStill(client, (queryHash) => held.has(queryHash))
  cache.subscribe(({ type, query }) => {
    if (!held.has(query.queryHash)) return
    const release = () => held.delete(query.queryHash)
    if (type === 'observerAdded') setTimeout(release, holdMilliseconds)
    else if (type === 'updated' || type === 'removed') release()
  })
  return decode
}

/** Whether an error that React recovered from only says that a query had `ssr: false`. */
export function isLeftToBrowser(error: unknown): boolean {
  return (error as { digest?: unknown } | null)?.digest === leftToBrowser
}
