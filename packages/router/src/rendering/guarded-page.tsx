import { useEffect, useState, type ElementType, type ReactNode } from 'react'
import { useLoaderData, useRevalidator } from 'react-router-dom'
import type { AuthGuard } from './router-options.js'

/** Shows a page only while there is a user, and only with what was loaded for that user. */
export function GuardedPage({ Page, guard }: { Page: ElementType; guard: AuthGuard }): ReactNode {
  const user = guard.useUser()
  const loaded: unknown = useLoaderData()
  const { revalidate } = useRevalidator()
  const [lastUsers, setLastUsers] = useState<unknown>()

  if (!user && !lastUsers) setLastUsers(loaded)
  if (user && lastUsers && lastUsers !== loaded) setLastUsers(undefined)
  useEffect(() => {
    if (lastUsers) void revalidate()
  }, [lastUsers, revalidate])

  return user && lastUsers !== loaded ? <Page user={user} /> : null
}
