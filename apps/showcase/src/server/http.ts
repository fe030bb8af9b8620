import type { MiddlewareFn, ServerSetupFn } from '@app/core/server'

export const keepOutOfSearch: MiddlewareFn = (middleware) =>
  middleware.set('noindex', (_req, res, next) => {
    res.set('x-robots-tag', 'noindex')
    next()
  })

/** An import is small, so no request needs the five minutes that Node allows. */
export const setup: ServerSetupFn = ({ server }) => {
  server.requestTimeout = 60_000
}
