import { useSyncExternalStore } from 'react'
import { useMatches } from 'react-router-dom'
import type { Loaded } from './load-route.js'

const listeners = new Set<() => void>()
let session = 0

/** Changes whenever the user does. */
export const currentSession = (): number => session

/** Withdraws what was loaded for the last user, at once, and loads the route again. */
export function restartSession(revalidate: () => unknown): void {
  session++
  listeners.forEach((listener) => listener())
  revalidate()
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener)
  return () => listeners.delete(listener)
}

/** What the current route has loaded, and whether that was for an earlier user. */
export function useLoaded(): [loaded: Loaded | undefined, isStale: boolean] {
  const loaded = useMatches().at(-1)?.loaderData as Loaded | undefined
  const now = useSyncExternalStore(subscribe, currentSession, currentSession)
  return [loaded, loaded?.session !== now]
}
