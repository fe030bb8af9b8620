import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Handler } from '@app/kit/server'
import { createOriginPolicy, sendError, serialize } from '@app/operations/adapter'
import { HttpError } from '@app/operations/server'
import type { AuthContext } from '../context/context.js'
import { isHookFailure } from '../context/hooks.js'
import { TooManyRequests } from '../errors.js'
import type { Fields } from '../fields.js'
import { readFields, readForm } from './body.js'
import type { Route, Routes } from './call.js'

/** Serves `routes`. Other GETs go to `next`, so that an app may have pages under `/auth/`. */
export function createHandler(auth: AuthContext, routes: Routes): Handler {
  const { appUrl, allowedOrigins, exposeErrors, runner } = auth
  const policy = createOriginPolicy({ appUrl, allowedOrigins })

  async function answer(
    route: Route,
    req: IncomingMessage,
    res: ServerResponse,
    query: URLSearchParams,
  ): Promise<void> {
    const cors = policy.corsHeaders(req)
    for (let i = 0; i < cors.length; i += 2) res.setHeader(cors[i]!, cors[i + 1]!)
    res.setHeader('cache-control', 'no-store')

    const isPost = req.method === 'POST'
    const isForm = isPost && route.takesForeignForm === true
    if (isPost && !isForm && !policy.allows(req)) {
      throw new HttpError(403, 'This request came from another site, which is not allowed')
    }
    const body = isPost ? await (isForm ? readForm : readFields)(req) : {}
    const result = await route({ req, res, query, body })
    if (res.headersSent) return
    res.setHeader('content-type', 'application/json; charset=utf-8')
    res.end(isPost ? JSON.stringify(result ?? { success: true }) : serialize(result))
  }

  return (req, res, next) => {
    if (!req.url?.startsWith('/auth/')) return next()
    const [path = ''] = req.url.split('?', 1)
    const isOurs = `GET ${path}` in routes || `POST ${path}` in routes
    if (isOurs && req.method === 'OPTIONS' && policy.preflight(req, res)) return
    const route = routes[`${req.method} ${path}`]
    if (!route) return next()

    const query = new URLSearchParams(req.url.slice(path.length))
    const work = { kind: 'api', name: `${req.method} ${path}`, req, res }
    runner
      .intercept(work, () => answer(route, req, res, query))
      .catch((error: unknown) => {
        if (error instanceof TooManyRequests) res.setHeader('retry-after', error.retryAfter)
        const report = (_message: string, fields?: Fields): void =>
          isHookFailure(fields?.error)
            ? undefined
            : runner.report(fields?.error, work, `${work.name} failed`)
        const log = { error: report }
        sendError(res, error, { exposeErrors, log })
      })
  }
}
