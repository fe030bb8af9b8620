import { redirectsOf } from '../config/methods.js'
import type { AuthContext } from '../context/context.js'
import { runHook } from '../context/hooks.js'
import { SocialError } from '../errors.js'
import { logIn } from '../gate/log-in.js'
import type { Call } from '../http/call.js'
import { createSecret } from '../secrets/random.js'
import { findLogin } from '../session/authenticate.js'
import { attemptId, saveAttempt, stateIn, type Attempt } from './attempt.js'
import { signUpFromProvider } from './first-login.js'
import { findLinkedUser, link, sessionEnded } from './links.js'
import { readProfile } from './profile.js'
import type { Provider } from './provider.js'
import { runStrategy } from './run-strategy.js'

/** Begins an attempt. Returns the provider's page, to which the browser must go. */
export async function begin(
  auth: AuthContext,
  provider: Provider,
  call: Call,
  purpose: Omit<Attempt, 'session'>,
): Promise<string> {
  const { req } = call
  const session = {}
  const outcome = await runStrategy(provider, { req, session, query: new URLSearchParams() })
  if (!('redirect' in outcome)) {
    throw new SocialError('provider_error', 'The strategy did not redirect to a provider')
  }

  const url = outcome.redirect
  const state = stateIn(url.searchParams) ?? createSecret()
  // A strategy that an app plugs in may have been made without `state: true`.
  if (stateIn(url.searchParams) === null) url.searchParams.set('state', state)
  const id = attemptId(provider.id, state)

  const oauth = { providerName: provider.id, uniqueRequestId: id }
  const changed = await runHook(auth, 'onBeforeOAuthRedirect', { url, oauth, req })
  await saveAttempt(auth, call, id, { ...purpose, session })
  return (changed?.url ?? url).href
}

/** Handles the provider's answer. Returns where to go: a path of the app, or a hook's URL. */
export async function finish(
  auth: AuthContext,
  provider: Provider,
  call: Call,
  attempt: Attempt & { id: string },
): Promise<string> {
  const { req, res, query } = call
  const refusal = query.get('error')
  if (refusal !== null) {
    const code = refusal === 'access_denied' ? refusal : 'provider_error'
    throw new SocialError(code, `${refusal}: ${query.get('error_description') ?? ''}`)
  }

  const outcome = await runStrategy(provider, { req, query, session: attempt.session })
  if ('redirect' in outcome) throw new SocialError('provider_error', 'The callback has no code')
  const profile = readProfile(provider.id, outcome.profile)
  const externalId = { provider: provider.id, providerId: profile.id }
  const destination = attempt.returnTo ?? redirectsOf(auth.config).onAuthSucceededRedirectTo

  if (attempt.linkFor !== undefined) {
    const login = await findLogin(auth, req, res)
    if (login?.session.id !== attempt.linkFor) throw sessionEnded()
    await link(auth, login.session, externalId)
    return destination
  }

  const how = {
    providerId: { providerName: provider.id, providerUserId: profile.id },
    oauth: { providerName: provider.id, tokens: outcome.tokens, uniqueRequestId: attempt.id },
  }
  const user =
    (await findLinkedUser(auth.tables, externalId)) ??
    (await signUpFromProvider(auth, provider, { ...how, req, profile }))
  const { result, redirectTo } = await logIn(auth, call, user, how)
  if ('sessionId' in result) return redirectTo ?? destination

  // The login page asks for the code. A fragment reaches no server's log.
  const page = new URL(auth.appUrl + redirectsOf(auth.config).onAuthFailedRedirectTo)
  if (attempt.returnTo) page.searchParams.set('returnTo', attempt.returnTo)
  page.hash = `challenge=${result.challenge}`
  return page.href
}
