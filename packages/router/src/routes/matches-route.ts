import { matchPath } from 'react-router-dom'
import { concretePaths } from '../paths/concrete-paths.js'
import type { AnyRoutes } from './route-types.js'

const indexes = new WeakMap<AnyRoutes, Map<string, string[]>>()

/**
 * Whether a page lives at this pathname, given without `baseDir`. A server uses it to choose between
 * 200 and 404. Schemas are not consulted.
 *
 * @example
 * res.status(matchesRoute(routes, req.path) ? 200 : 404).send(shell)
 */
export function matchesRoute(routes: AnyRoutes, pathname: string): boolean {
  const index = indexes.get(routes) ?? indexRoutes(routes)
  const decoded = decode(pathname)
  const candidates = [...(index.get(firstSegment(decoded)) ?? []), ...(index.get(':') ?? [])]
  return candidates.some((path) => matchPath(path, decoded))
}

// `matchRoutes` compiles every route on each call, which is too slow to do for each request.
function indexRoutes(routes: AnyRoutes): Map<string, string[]> {
  const index = new Map<string, string[]>()
  for (const path of Object.values(routes).flatMap((route) => concretePaths(route.path, true))) {
    const key = /^\/[:*]/.test(path) ? ':' : firstSegment(path)
    if (!index.get(key)?.push(path)) index.set(key, [path])
  }
  indexes.set(routes, index)
  return index
}

function firstSegment(path: string): string {
  return (path.split('/', 2)[1] ?? '').toUpperCase()
}

/** As react-router does: an escaped slash stays escaped, and a malformed path stays as it is. */
function decode(pathname: string): string {
  try {
    return decodeURIComponent(pathname.replace(/%2F/gi, '%252F'))
  } catch {
    return pathname
  }
}
