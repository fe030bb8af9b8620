import { currentRuntime } from '../runtime.js'
import { forgetHistory } from './freshness.js'
import { attachedClients } from './invalidation.js'
import { clearOverlays } from './optimistic.js'

/**
 * Call it when the user logs in or out; @app/auth does. It aborts what is in flight, drops every
 * cached answer and optimistic update, and refetches what is mounted.
 *
 * @example
 * await fetch('/logout', { method: 'POST' })
 * resetSession()
 */
export function resetSession(): void {
  const runtime = currentRuntime()
  runtime.session++
  runtime.sessionEnd.emit()
  clearOverlays(runtime)
  for (const client of attachedClients(runtime)) {
    const cache = client.getQueryCache()
    client.getMutationCache().clear()
    for (const query of cache.getAll()) {
      const watched = query.getObserversCount() > 0
      // A loader or a suspended component awaits its fetch without observing it.
      const wanted = watched ? query.isActive() : query.state.fetchStatus !== 'idle'
      forgetHistory(query)
      query.reset()
      // A failure is kept in the query's state.
      if (wanted) query.fetch().catch(() => {})
      else if (!watched) cache.remove(query)
    }
  }
  runtime.resets.emit()
}

/**
 * Runs `listener` after each `resetSession()`, until the returned function is called.
 *
 * @example
 * onSessionReset(() => drafts.clear())
 */
export function onSessionReset(listener: () => void): () => void {
  return currentRuntime().resets.subscribe(listener)
}
