import type { IncomingMessage } from 'node:http'
import { nearest } from '@app/kit'
import type { Handler } from '@app/kit/server'
import { createOriginPolicy } from './origin-policy.js'
import { sendError } from './send.js'
import { HttpError } from '../http-error.js'
import { answer } from './exchange.js'
import { superjson } from './format.js'
import { reporting, type OperationsHandlerOptions } from './handler-options.js'
import { createRoutes } from './routes.js'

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

/**
 * Serves operations at `POST /operations/<kebab-name>` and `POST /crud/<name>/<part>`, and passes
 * other URLs to `next`. Throws at once if a definition has a mistake.
 *
 * @example
 * app.use(createOperationsHandler({ operations: { ...tasks }, db: prisma }))
 */
export function createOperationsHandler(options: OperationsHandlerOptions): OperationsHandler {
  const routes = createRoutes(options)
  const policy = createOriginPolicy(options)

  function notFound(path: string): HttpError {
    const match = options.exposeErrors && nearest(path, routes.keys())
    const hint = match ? ` Did you mean ${match}?` : ''
    return new HttpError(404, `There is no operation at ${path}.${hint}`)
  }

  return (req, res, next) => {
    const url = req.url ?? ''
    const queryAt = url.indexOf('?')
    const path = queryAt < 0 ? url : url.slice(0, queryAt)
    const route = routes.get(path)
    if (!route && next && !path.startsWith('/operations/') && !path.startsWith('/crud/')) {
      return next()
    }

    const headers = policy.corsHeaders(req)
    try {
      if (policy.preflight(req, res)) return
      if (options.headers) headers.push(...options.headers(req))
      if (!policy.allows(req)) throw foreignOrigin(req)
      if (!route) throw notFound(path)
      if (req.method !== 'POST') {
        headers.push('allow', 'POST')
        throw new HttpError(405, 'Call operations with POST.')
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
