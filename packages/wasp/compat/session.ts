import { getQueryClient } from '@app/operations'

/**
 * The session is in an HttpOnly cookie, which requests to the app carry by themselves. A blank is
 * truthy, and a header of `Bearer ` and a blank has no token, so the server reads that cookie.
 */
export function getSessionId(): string | null {
  return getQueryClient().getQueryData(['auth/me']) === null ? null : ' '
}
