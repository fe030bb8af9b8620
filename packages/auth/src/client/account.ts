import type { LoginMethods, SessionInfo } from '../client-config.js'
import { loadUser, refreshUser } from './current-user.js'
import { get, post } from './request.js'

/**
 * The user's sessions, this one included.
 *
 * @example
 * const { data } = useQuery({ queryKey: ['sessions'], queryFn: listSessions })
 */
export function listSessions(): Promise<SessionInfo[]> {
  return get('sessions')
}

/**
 * Ends one session. Ending the current one logs out.
 *
 * @example
 * await revokeSession(session.id)
 */
export async function revokeSession(id: string): Promise<void> {
  await post('sessions/revoke', { id })
  await refreshUser()
  await loadUser()
}

/**
 * Ends every session but this one.
 *
 * @example
 * <button onClick={revokeOtherSessions}>Log out everywhere else</button>
 */
export async function revokeOtherSessions(): Promise<void> {
  await post('sessions/revoke-others')
}

/**
 * Changes the password and ends the other sessions. A user who has none needs no `currentPassword`.
 *
 * @example
 * await changePassword({ currentPassword, newPassword })
 */
export async function changePassword(fields: {
  currentPassword?: string
  newPassword: string
}): Promise<void> {
  await post('change-password', fields)
}

/**
 * Whether the user has a password, and which providers are linked.
 *
 * @example
 * const { hasPassword, providers } = await getLoginMethods()
 */
export function getLoginMethods(): Promise<LoginMethods> {
  return get('methods')
}
