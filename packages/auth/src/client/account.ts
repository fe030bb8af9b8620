import type { AccountInfo, LoginMethods, SessionInfo } from '../client-config.js'
import { changeIdentity, loadUser, refreshUser } from './current-user.js'
import { get, post, type Confirmation } from './request.js'
import { noteLogout } from './return-to.js'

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

/**
 * How the user's account stands, and what the app lets them do to it.
 *
 * @example
 * const { email, twoFactor } = await getAccount()
 */
export function getAccount(): Promise<AccountInfo> {
  return get('account')
}

/**
 * Mails a link to the new address, which takes effect when that is opened. It resolves whether or
 * not the address has an account. A user with no password must have logged in recently.
 *
 * @example
 * await changeEmail({ newEmail: 'ann@example.org', password })
 */
export async function changeEmail(fields: { newEmail: string } & Confirmation): Promise<void> {
  await post('change-email', fields)
}

/**
 * Deletes the account for good, and logs out in every tab.
 *
 * @example
 * await deleteAccount({ password })
 */
export async function deleteAccount({ password }: Confirmation = {}): Promise<void> {
  await post('delete-account', { password })
  noteLogout()
  changeIdentity(null)
}
