import type { Work } from '@app/kit/server'
import { Router, type Request, type RequestHandler } from 'express'
import type { Api } from '../api/api.js'

export interface ApiMatch {
  name: string
  api: Api
  params: Request['params']
  /** Its `user` is set once the caller is known. */
  work: Work
}

const matches = new WeakMap<Request, ApiMatch>()

/** Finds the API that will answer a request. This comes first, as the API may edit the middleware. */
export function createApiMatcher(apis: Readonly<Record<string, Api>>): RequestHandler {
  const router = Router()
  for (const [name, api] of Object.entries(apis)) {
    router.all(api.path, (req, res, next) => {
      if (!answers(api, req)) return next()
      matches.set(req, { name, api, params: req.params, work: { kind: 'api', name, req, res } })
      next('router')
    })
  }
  return router
}

export function apiMatchOf(req: Request): ApiMatch | undefined {
  return matches.get(req)
}

function answers({ method }: Api, req: Request): boolean {
  // A preflight belongs to the API that it asks about, so that this API's own `cors` answers it.
  const preflighted = req.method === 'OPTIONS' && req.headers['access-control-request-method']
  const wanted = preflighted || req.method
  return method === 'ALL' || method === wanted || (method === 'GET' && wanted === 'HEAD')
}
