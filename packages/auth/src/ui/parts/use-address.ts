import { useCallback, useState, useSyncExternalStore } from 'react'
import { TwoFactorRequired } from '../../client/login.js'
import { getTwoFactorChallenge, searchParam } from '../../client/return-to.js'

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

/** The challenge for a second factor: one that a form's login was given, or that a social login brought. */
export function useChallenge(): {
  challenge: string | null
  /** Runs a login, and takes up its challenge if it is given one. */
  attempt(this: void, login: Promise<void>): Promise<void>
  giveUp(this: void): void
} {
  const brought = useSyncExternalStore(subscribe, getTwoFactorChallenge, () => null)
  const [given, setGiven] = useState<string | null>()
  const attempt = useCallback(
    (login: Promise<void>) =>
      login.catch((error: unknown) => {
        if (!(error instanceof TwoFactorRequired)) throw error
        setGiven(error.challenge)
      }),
    [],
  )
  return { challenge: given === undefined ? brought : given, attempt, giveUp: () => setGiven(null) }
}
