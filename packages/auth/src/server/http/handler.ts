import type { IncomingMessage, ServerResponse } from 'node:http'
import { isRecord } from '@app/kit'
import type { Handler } from '@app/kit/server'
import { createOriginPolicy, readJsonBody, sendError, serialize } from '@app/operations/adapter'
import { HttpError } from '@app/operations/server'
import type { AuthContext } from '../context/context.js'
import { TooManyRequests } from '../errors.js'
import type { Fields } from '../fields.js'
import type { Route, Routes } from './call.js'

const bodyLimit = 100 * 1024

/** Serves `routes`. Other GETs go to `next`, so that an app may have pages under `/auth/`. */
export function createHandler(auth: AuthContext, routes: Routes): Handler {
  const { appUrl, allowedOrigins, exposeErrors, log } = auth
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
    if (isPost && !policy.allows(req)) {
      throw new HttpError(403, 'This request came from another site, which is not allowed')
    }
    const result = await route({ req, res, query, body: isPost ? await readFields(req) : {} })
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
    answer(route, req, res, query).catch((error: unknown) => {
      if (error instanceof TooManyRequests) res.setHeader('retry-after', error.retryAfter)
      const requestId = res.getHeader('x-request-id')?.toString()
      sendError(res, error, { exposeErrors, log, requestId, label: `${req.method} ${path}` })
    })
  }
}

async function readFields(req: IncomingMessage): Promise<Fields> {
  // Logout has no body. A form cannot get through this way, as it always names a type.
  const {
    'content-type': type,
    'content-length': length,
    'transfer-encoding': chunked,
  } = req.headers
  if (type === undefined && !Number(length) && !chunked) return {}
  const body = (await readJsonBody(req, { bodyLimit })) ?? {}
  if (!isRecord(body)) throw new HttpError(400, 'The body must be a JSON object')
  return body
}
