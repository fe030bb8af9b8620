import type { AuthGuard } from '@app/kit'
import { useEffect, useRef, type ElementType, type ReactNode } from 'react'
import { useRevalidator } from 'react-router-dom'
import { restartSession, useLoaded } from '../navigation/loaded.js'

/** Shows a page only while there is a user, and only once it has loaded for that user. */
export function GuardedPage({ Page, guard }: { Page: ElementType; guard: AuthGuard }): ReactNode {
  const user = guard.useUser()
  const [, isStale] = useLoaded()
  const { revalidate } = useRevalidator()
  const hadUser = useRef(false)
  useEffect(() => {
    if (user) hadUser.current = true
    else if (hadUser.current) restartSession(revalidate)
    // A restart may mount this anew, which would never end with a hook that starts out empty.
    else void revalidate()
  }, [user, revalidate])

  return user && !isStale ? <Page user={user} /> : null
}
