import { HttpError } from '@app/operations/server'
import { redirectsOf } from '../config/methods.js'
import type { AuthContext } from '../context/context.js'
import { isHookFailure } from '../context/hooks.js'
import { SocialError } from '../errors.js'
import type { LoginMethod } from '../gate/log-in.js'
import type { Call, Routes } from '../http/call.js'
import { localPath } from '../http/local-path.js'
import { requireLoginAsConfigured } from '../session/confirm.js'
import { attemptId, stateIn, takeAttempt, type Attempt } from './attempt.js'
import { begin, finish } from './flow.js'
import { answerOf, parkForm } from './form-post.js'
import { unlink } from './links.js'
import type { Provider } from './provider.js'

export function socialLogin(auth: AuthContext, provider: Provider): LoginMethod {
  return {
    routes: providerRoutes(auth, provider),
    isOpenTo: async (user, { links }) =>
      (await links.count({ where: { userId: user.id, provider: provider.id } })) > 0,
  }
}

function providerRoutes(auth: AuthContext, provider: Provider): Routes {
  const base = `/auth/${provider.id}`
  const absolute = (to: string): URL => new URL(to.startsWith('/') ? auth.appUrl + to : to)

  function redirect({ req, res }: Call, to: string): void {
    res
      .writeHead(req.method === 'POST' ? 303 : 302, {
        location: absolute(to).href,
        'content-length': 0,
      })
      .end()
  }

  /** Logs a failure, and returns the page that explains it. */
  function landing(error: unknown, { returnTo, linkFor }: Partial<Attempt>): string {
    const code = error instanceof SocialError ? error.code : 'rejected'
    const message = `Login with ${provider.id} failed`
    if (error instanceof SocialError || error instanceof HttpError) {
      auth.log.warn(message, { code, reason: error.message.slice(0, 500) })
    } else if (!isHookFailure(error))
      auth.runner.report(error, { kind: 'api', name: `GET ${base}/callback` }, message)

    const { onAuthFailedRedirectTo, onAuthSucceededRedirectTo } = redirectsOf(auth.config)
    const url = absolute(linkFor ? (returnTo ?? onAuthSucceededRedirectTo) : onAuthFailedRedirectTo)
    url.searchParams.set('authError', code)
    url.searchParams.set('provider', provider.id)
    if (returnTo && !linkFor) url.searchParams.set('returnTo', returnTo)
    return url.href
  }

  const beginOrLand = (call: Call, purpose: Omit<Attempt, 'session'>): Promise<string> =>
    begin(auth, provider, call, purpose).catch((error: unknown) => landing(error, purpose))

  async function takeForm(call: Call): Promise<void> {
    const next = await parkForm(auth, provider.id, call.body).then(
      (search) => `${base}/callback?${search}`,
      (error: unknown) => landing(error, {}),
    )
    redirect(call, next)
  }

  return {
    [`POST ${base}/callback`]: Object.assign(takeForm, { takesForeignForm: true }),

    async [`GET ${base}/login`](call: Call) {
      const returnTo = localPath(call.query.get('returnTo'), auth.appUrl)
      redirect(call, await beginOrLand(call, { returnTo }))
    },

    async [`GET ${base}/callback`](call: Call) {
      let attempt: Attempt | undefined
      try {
        const id = attemptId(provider.id, stateIn(call.query) ?? '')
        attempt = await takeAttempt(auth, call, id)
        const query = await answerOf(auth, id, call.query)
        redirect(call, await finish(auth, provider, { ...call, query }, { ...attempt, id }))
      } catch (error) {
        redirect(call, landing(error, attempt ?? {}))
      }
    },

    // A POST, so that another site cannot begin a link on a visitor's behalf.
    async [`POST ${base}/link`](call: Call) {
      const { session } = await requireLoginAsConfigured(auth, call)
      const returnTo = localPath(call.body.returnTo, auth.appUrl)
      return { url: await beginOrLand(call, { returnTo, linkFor: session.id }) }
    },

    async [`POST ${base}/unlink`](call: Call) {
      await unlink(auth, await requireLoginAsConfigured(auth, call), provider.id)
    },
  }
}
