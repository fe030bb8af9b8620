import { userQueryKey as queryKey } from '@app/kit'
import { getQueryClient, resetSession, type RegisterContext } from '@app/operations'
import { useQueryClient, useSession } from '@app/operations/plugin'
import {
  CancelledError,
  useQuery,
  type QueryClient,
  type UseQueryResult,
} from '@tanstack/react-query'
import { useEffect } from 'react'
import { get, statusOf } from './request.js'
import { isBrowser } from './settings.js'

/** The app's user, without its private fields. */
export type User = RegisterContext extends { user: infer Registered }
  ? Registered
  : { id: string | number }

/** Null for an anonymous visitor, and undefined while the server has not said. */
type UserId = string | number | null | undefined

const userQuery = {
  queryKey,
  queryFn: fetchUser,
  staleTime: 60_000,
  gcTime: Infinity,
  refetchOnWindowFocus: 'always',
  // Offline, fail instead of leaving a navigation waiting.
  networkMode: 'always',
  retry: (failures: number, error: Error) => failures < 2 && (statusOf(error) ?? 500) >= 500,
  // An app-wide `keepPreviousData` would go on showing the last user.
  placeholderData: undefined,
} as const

/** Whose data the cache holds. */
let cachedFor: UserId
let changes = 0
let announce: ((id: UserId) => void) | undefined

/** The caches of the providers that `useAuth` is mounted under, and how many times under each. */
const followed = new Map<QueryClient, number>()

function follow(client: QueryClient): () => void {
  followed.set(client, (followed.get(client) ?? 0) + 1)
  return () => {
    const left = followed.get(client)! - 1
    if (left > 0) followed.set(client, left)
    else followed.delete(client)
  }
}

function caches(): QueryClient[] {
  return [...new Set([getQueryClient(), ...followed.keys()])]
}

async function fetchUser(): Promise<User | null> {
  const started = changes
  const user = await get<(User & { id: UserId }) | null>('me')
  const id = user?.id ?? null
  // Otherwise this answer is about an earlier session, and react-query has already dropped it.
  if (started === changes) {
    if (cachedFor === undefined) cachedFor = id
    else if (cachedFor !== id) changeIdentity(id)
  }
  return user
}

/** Forgets all that was fetched as the last user, here and in other tabs. */
export function changeIdentity(id: UserId): void {
  adoptIdentity(id)
  announce?.(id)
}

function adoptIdentity(id: UserId): void {
  cachedFor = id
  changes++
  resetSession()
  if (id === null) for (const client of caches()) client.setQueryData(queryKey, null)
}

/** Keeps the tabs that share this channel on one identity. */
export function shareIdentity(channel: BroadcastChannel): void {
  // A page that the server rendered comes with its user.
  const seeded = getQueryClient().getQueryData<{ id: UserId } | null>(queryKey)
  if (seeded !== undefined) cachedFor ??= seeded?.id ?? null
  announce = (id) => channel.postMessage({ id })
  channel.onmessage = ({ data: { id } }: MessageEvent<{ id: UserId }>) => {
    if (id === undefined || id !== cachedFor) adoptIdentity(id)
  }
}

/** The user, from the cache while that is fresh. */
export async function loadUser(): Promise<User | null> {
  const client = getQueryClient()
  const cached = () => client.getQueryData<User | null>(queryKey)
  // A server has put the request's user there, and has no cookie to ask with.
  if (!isBrowser() && cached() !== undefined) return cached() ?? null
  try {
    // Nobody is turned away on the cache's word: they may have logged in elsewhere since.
    return await client.fetchQuery(cached() ? userQuery : { ...userQuery, staleTime: 0 })
  } catch (error) {
    if (error instanceof CancelledError) return loadUser()
    // A failed check is not a logout. The server still guards the data.
    const known = cached()
    if (known === undefined) throw error
    return known
  }
}

/** Marks the user as out of date, and fetches it again if it is on screen. */
export async function refreshUser(): Promise<void> {
  await Promise.all(caches().map((client) => client.invalidateQueries({ queryKey })))
}

export function isUserQuery(key: readonly unknown[]): boolean {
  return key[0] === queryKey[0]
}

/**
 * The current user, as a query's result. `data` is null for an anonymous visitor.
 *
 * @example
 * const { data: user, isPending } = useAuth()
 */
export function useAuth(): UseQueryResult<User | null> {
  // react-query notifies on a timer, which a hidden tab delays. The last user must go at once.
  useSession()
  const client = useQueryClient()
  useEffect(() => follow(client), [client])
  return useQuery(userQuery, client)
}
