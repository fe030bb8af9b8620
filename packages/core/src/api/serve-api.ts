import type { Access, PluginHost } from '@app/kit/server'
import { createContext, type OriginPolicy } from '@app/operations/adapter'
import { HttpError } from '@app/operations/server'
import type { Request, RequestHandler, Response } from 'express'
import { apiMatchOf } from './match-api.js'

export function createApiHandler(host: PluginHost, origins: OriginPolicy): RequestHandler {
  return async (req, res, next) => {
    const match = apiMatchOf(req)
    if (!match || (req.method === 'OPTIONS' && match.api.method !== 'ALL')) return next()
    const { api, params } = match
    if (!isTrusted(req, origins)) admitForeignOrigin(req, res)
    const identity = api.auth === false ? null : await host.authenticate(req, res)
    if (api.authRequired && !identity) throw new HttpError(401)
    const context = createContext({
      database: host.database,
      entities: api.entities,
      user: identity?.user ?? null,
    })
    req.params = params
    // By the session, auth knows whom to keep logged in when the handler changes a password.
    const access: Access = { reads: new Set(), writes: new Set(), session: identity?.session }
    res.once('close', () => (access.session = undefined))
    await host.database.track(access, () => api.handler(req as never, res, context as never))
  }
}

function isTrusted(req: Request, origins: OriginPolicy): boolean {
  // A link from another site carries no Origin, and may lead to a download or a redirect.
  const isLink = (req.method === 'GET' || req.method === 'HEAD') && !req.headers.origin
  return isLink || origins.allows(req)
}

/**
 * Another site gets through only when the app's own `cors` middleware has let it in. Its visitor's
 * cookie counts only if that middleware has allowed credentials too.
 */
function admitForeignOrigin(req: Request, res: Response): void {
  const admitted = res.getHeader('access-control-allow-origin')
  if (admitted !== '*' && (admitted === undefined || admitted !== req.headers.origin)) {
    throw new HttpError(403, 'This origin may not call the app. See `server.allowedOrigins`.')
  }
  if (admitted === '*' || res.getHeader('access-control-allow-credentials') !== 'true') {
    delete req.headers.cookie
    req.cookies = {}
  }
}
