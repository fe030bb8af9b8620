import { changeIdentity, loadUser } from './current-user.js'
import { post } from './request.js'
import { noteLogin, noteLogout, returnTo } from './return-to.js'
import { settings } from './settings.js'

export type Credentials =
  { username: string; password: string } | { email: string; password: string }

export type PasswordMethod = 'username' | 'email'

interface LoginOptions {
  /** `false` stays on the page. */
  redirect?: boolean
}

interface SignupOptions {
  /** For when both methods are on and the fields have both names. The default is then `email`. */
  method?: PasswordMethod
}

/**
 * Logs in, then goes to the page that the visitor wanted, or else to `onAuthSucceededRedirectTo`.
 * Wrong credentials reject with a 401 `HttpError`.
 *
 * @example
 * await login({ username: 'ann', password })
 */
export async function login(
  credentials: Credentials,
  { redirect = true }: LoginOptions = {},
): Promise<void> {
  await post(`${methodFor(credentials)}/login`, credentials)
  const destination = returnTo() ?? settings.onAuthSucceededRedirectTo
  changeIdentity(undefined)
  if (!(await loadUser())) {
    throw new Error('The browser did not keep the session. Allow cookies for this site.')
  }
  noteLogin()
  if (redirect) settings.navigate(destination, { replace: true })
}

/**
 * Makes an account, without logging in. Other fields go to `signup.additionalFields`.
 *
 * @example
 * await signup({ email: 'ann@example.com', password, address })
 */
export async function signup<Fields extends Credentials>(
  fields: Fields,
  { method = methodFor(fields) }: SignupOptions = {},
): Promise<void> {
  await post(`${method}/signup`, fields)
}

/**
 * Ends the session and empties the query cache, in every tab. If the server cannot be reached it
 * rejects, and the user is still logged in.
 *
 * @example
 * <button onClick={logout}>Log out</button>
 */
export async function logout(): Promise<void> {
  await post('logout')
  noteLogout()
  changeIdentity(null)
}

function methodFor(fields: Credentials): PasswordMethod {
  if (Object(fields) !== fields) {
    throw new TypeError('Pass one object: { username, password } or { email, password }.')
  }
  if (!('email' in fields)) return 'username'
  return 'username' in fields && !settings.methods.email ? 'username' : 'email'
}
