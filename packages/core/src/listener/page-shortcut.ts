import type { RunningPlugin } from '@app/kit/server'
import { listOperations } from '@app/operations/adapter'
import type { App } from '../app/config.js'
import { decodePath } from '../http/paths.js'

/**
 * Gives the test for paths, without `baseDir`, at which a GET could meet something other than the
 * default middleware and the pages. It compares only the fixed start of each pattern, so it may
 * answer yes too often, which costs a page no more than its way through express.
 */
export function createClaimTest(
  app: App,
  running: readonly RunningPlugin[],
): (path: string) => boolean {
  const isRead = (method: string) => /^(?:get|head|all)$/i.test(method)
  const patterns = [
    ...Object.values(app.apis ?? {}).flatMap(({ method, path }) => (isRead(method) ? path : [])),
    ...listOperations(app.operations).flatMap(({ http }) =>
      http && isRead(http.method) ? http.path : [],
    ),
    ...Object.keys(app.server.pathMiddleware ?? {}),
    ...running.flatMap(({ handle, handlesUnder = ['/'] }) => (handle ? handlesUnder : [])),
    ...(app.server.middleware ? ['/'] : []),
  ]
  const prefixes = [
    ...new Set(patterns.map((it) => comparable(it.replace(/\/?(?:[:*{\\].*)?$/s, '')))),
  ]
  return (path) => {
    const text = comparable(path)
    return prefixes.some((prefix) => text.startsWith(prefix))
  }
}

function comparable(path: string): string {
  return (path.includes('%') ? decodePath(path) : path).toLowerCase()
}
