import type { MiddlewareFn, MiddlewareMap } from '@app/core/server'

type Handler = NonNullable<ReturnType<MiddlewareMap['get']>>
type ErrorHandler = (error: unknown, ...args: Parameters<Handler>) => unknown

/**
 * Under Wasp, an `(error, req, res, next)` function in the map got the errors of the middleware
 * before it. The framework's map has no place for one, so it is folded into that middleware.
 */
export function withErrorHandlers(edit: MiddlewareFn): (map: MiddlewareMap) => MiddlewareMap {
  return (map) => {
    const returned = edit(map)
    const result: MiddlewareMap = new Map()
    for (const [name, handler] of returned instanceof Map ? returned : map) {
      const onError = handler as unknown as ErrorHandler
      if (handler?.length !== 4) result.set(name, handler)
      else for (const [earlier, run] of result) result.set(earlier, guarded(run, onError))
    }
    return result
  }
}

function guarded(run: Handler, onError: ErrorHandler): Handler {
  return (req, res, next) => {
    const done = (error?: unknown): void =>
      error ? attempt(() => onError(error, req, res, next), next) : next()
    attempt(() => run(req, res, done), done)
  }
}

function attempt(work: () => unknown, fail: (error: unknown) => void): void {
  // To `next`, a falsy error would mean that the middleware let the request pass.
  new Promise((resolve) => resolve(work())).catch((error) => fail(error || new Error('Failed.')))
}
