import type { IncomingMessage, ServerResponse } from 'node:http'
import { nearest } from '@app/kit'
import type { Handler } from '@app/kit/server'
import { OPENAPI_PATH } from '../define/check-routes.js'
import { HttpError } from '../http-error.js'
import { answer } from './exchange.js'
import { superjson } from './format.js'
import { reporting, type OperationsHandlerOptions } from './handler-options.js'
import { createOriginPolicy } from './origin-policy.js'
import { createOpenApi } from './rest/openapi.js'
import { createRestRouter } from './rest/router.js'
import { createRoutes } from './routes.js'
import { sendError, sendJson } from './send.js'

/** A `Handler` whose `next` is optional, so that `http.createServer` takes it as it is. */
export type OperationsHandler = (
  req: Parameters<Handler>[0],
  res: Parameters<Handler>[1],
  next?: Parameters<Handler>[2],
) => void

function foreignOrigin({ headers }: IncomingMessage): HttpError {
  const source = headers.origin ?? 'another site'
  return new HttpError(
    403,
    `Calls from ${source} are refused. To allow them, list it in allowedOrigins.`,
  )
}

/** The method that a request is about: a preflight asks for another, and HEAD is a GET. */
function methodOf({ method, headers }: IncomingMessage): string | undefined {
  if (method === 'OPTIONS') return headers['access-control-request-method']
  return method === 'HEAD' ? 'GET' : method
}

/**
 * Serves operations at `POST /operations/<kebab-name>` and `POST /crud/<name>/<part>`, and those
 * with `http` at their routes. It passes other URLs to `next`, and throws at once if a definition
 * has a mistake.
 *
 * @example
 * app.use(createOperationsHandler({ operations: { ...tasks }, db: prisma }))
 */
export function createOperationsHandler(options: OperationsHandlerOptions): OperationsHandler {
  const routes = createRoutes(options)
  const policy = createOriginPolicy(options)
  const findPublished = createRestRouter(routes.values(), options)
  let openApiText: string | undefined

  function notFound(path: string): HttpError {
    const match = options.exposeErrors && nearest(path, routes.keys())
    const hint = match ? ` Did you mean ${match}?` : ''
    return new HttpError(404, `There is no operation at ${path}.${hint}`)
  }

  function sendOpenApi(res: ServerResponse, headers: string[]): void {
    const described = { url: options.appUrl, ...options.openApi }
    openApiText ??= JSON.stringify(createOpenApi(options.operations, described))
    sendJson(res, 200, [openApiText], headers)
  }

  return (req, res, next) => {
    const url = req.url ?? ''
    const queryAt = url.indexOf('?')
    const path = queryAt < 0 ? url : url.slice(0, queryAt)
    const route = routes.get(path)
    const isOwn = !!route || path.startsWith('/operations/') || path.startsWith('/crud/')
    const method = methodOf(req)
    const wantsOpenApi =
      path === OPENAPI_PATH && method === 'GET' && !!findPublished && options.openApi !== false
    const atPath = isOwn ? undefined : findPublished?.(path)
    const published = atPath?.find((it) => it.method === method)
    // Another method of a published path may be a page, or a route of the app's own.
    if (next && !isOwn && !published && !wantsOpenApi) return next()

    const headers = policy.corsHeaders(req)
    try {
      if (policy.preflight(req, res)) return
      if (options.headers) headers.push(...options.headers(req))
      if (wantsOpenApi) return sendOpenApi(res, headers)
      // A link from another site carries no Origin. It can only run a query, and cannot read the answer.
      const isLink = published?.method === 'GET' && !req.headers.origin
      if (!isLink && !policy.allows(req)) throw foreignOrigin(req)
      if (published) {
        const format = published.format(queryAt < 0 ? '' : url.slice(queryAt))
        return answer(published.route, format, req, res, headers, options)
      }
      if (!route && !atPath?.length) throw notFound(path)
      if (!route || req.method !== 'POST') {
        const allowed = atPath?.map((it) => it.method).join(', ') ?? 'POST'
        headers.push('allow', allowed)
        throw new HttpError(405, `Call ${route ? 'operations' : 'this route'} with ${allowed}.`)
      }
      answer(route, superjson, req, res, headers, options)
    } catch (error) {
      sendError(res, error, {
        ...reporting(options, req, `Operation ${route?.name ?? path}`),
        headers,
      })
    }
  }
}
