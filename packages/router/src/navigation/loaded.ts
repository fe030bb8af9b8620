import type { StandardSchemaV1 } from '@standard-schema/spec'
import { useSyncExternalStore } from 'react'
import { useMatches } from 'react-router-dom'

/** What a page's route holds once it has loaded. */
export interface Loaded {
  /** The path as declared. */
  path: string
  /** The session in which loading began. */
  session: number
  params: unknown
  search: unknown
  /** The route's schema for `search`. */
  schema: StandardSchemaV1 | undefined
  data: unknown
  title: string | undefined
  lang: string | undefined
}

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
