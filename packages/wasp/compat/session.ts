import type { AuthUser } from '@app/auth/server'
import { getQueryClient } from '@app/operations'

/**
 * The session is in an HttpOnly cookie, which requests to the app carry by themselves. A blank is
 * truthy, and a header of `Bearer ` and a blank has no token, so the server reads that cookie.
 */
export function getSessionId(): string | null {
  return getQueryClient().getQueryData(['auth/me']) === null ? null : ' '
}

/** The user who is logged in, or null. */
export async function getMe(): Promise<AuthUser | null> {
  const client = getQueryClient()
  await client.refetchQueries({ queryKey: ['auth/me'] }, { throwOnError: true })
  return client.getQueryData<AuthUser | null>(['auth/me']) ?? null
}
