import type { RequestHandler } from 'express'

/**
 * Chains middleware into one handler. An express Router would do too, but on its way out it waits
 * for a turn of the event loop.
 */
export function compose(
  middleware: ReadonlyMap<string, RequestHandler> | readonly RequestHandler[],
): RequestHandler {
  const handlers = [...middleware.values()]
  return (req, res, done) => {
    let index = 0
    const fail = (error: unknown): void => done(error || new Error('A middleware failed.'))
    const next = (error?: unknown): void => {
      const handler = handlers[index++]
      if (error || !handler) return done(error)
      try {
        const result = handler(req, res, next)
        if (result instanceof Promise) result.catch(fail)
      } catch (thrown) {
        fail(thrown)
      }
    }
    next()
  }
}
