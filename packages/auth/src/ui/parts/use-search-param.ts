import { useSyncExternalStore } from 'react'
import { searchParam } from '../../client/return-to.js'

function subscribe(listener: () => void): () => void {
  addEventListener('popstate', listener)
  return () => removeEventListener('popstate', listener)
}

/** Needs no router. Undefined while prerendering and hydrating, and null if there is no such key. */
export function useSearchParam(name: string): string | null | undefined {
  return useSyncExternalStore(
    subscribe,
    () => searchParam(name),
    () => undefined,
  )
}
