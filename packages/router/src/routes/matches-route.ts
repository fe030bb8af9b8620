import { matchRoutes } from 'react-router-dom'
import { concretePaths } from '../paths/concrete-paths.js'
import type { AnyRoutes } from './route-types.js'

interface Candidate {
  name: string
  path: string
  pattern: RegExp
}

const indexes = new WeakMap<AnyRoutes, Map<string, Candidate[]>>()

/**
 * Whether a page lives at this pathname, given without `baseDir`. A server uses it to choose between
 * 200 and 404. Schemas are not consulted.
 *
 * @example
 * res.status(matchesRoute(routes, req.path) ? 200 : 404).send(shell)
 */
export function matchesRoute(routes: AnyRoutes, pathname: string): boolean {
  return findRoute(routes, pathname) !== undefined
}

/**
 * The name of the route that lives at this pathname, given without `baseDir`.
 *
 * @example
 * findRoute(routes, '/task/1') // 'TaskRoute'
 */
export function findRoute(routes: AnyRoutes, pathname: string): string | undefined {
  const index = indexes.get(routes) ?? indexRoutes(routes)
  const decoded = decode(pathname)
  const candidates = [...(index.get(firstSegment(decoded)) ?? []), ...(index.get(':') ?? [])]
  const found = candidates.filter(({ pattern }) => pattern.test(decoded))
  if (found.length < 2) return found[0]?.name
  // react-router ranks the paths, and takes the first declared among equals.
  const order = Object.keys(routes)
  found.sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name))
  return (matchRoutes(found, pathname)?.[0]?.route ?? found[0]!).name
}

// `matchRoutes` compiles every route on each call, which is too slow to do for each request.
function indexRoutes(routes: AnyRoutes): Map<string, Candidate[]> {
  const index = new Map<string, Candidate[]>()
  for (const [name, route] of Object.entries(routes)) {
    for (const path of concretePaths(route.path, true)) {
      const key = /^\/[:*]/.test(path) ? ':' : firstSegment(path)
      const candidate = { name, path, pattern: patternOf(path) }
      if (!index.get(key)?.push(candidate)) index.set(key, [candidate])
    }
  }
  indexes.set(routes, index)
  return index
}

/** Matches what react-router's `matchPath` would. */
function patternOf(path: string): RegExp {
  const start = (path.replace(/\/*\*?$/, '') || '/')
    .replace(/[\\.*+^${}|()[\]]/g, '\\$&')
    .replace(/\/:[\w-]+/g, '/[^/]+')
  const end = path === '/*' ? '.*' : path.endsWith('*') ? '(?:/.+|/*)' : '/*'
  return new RegExp(`^${start}${end}$`, 'i')
}

function firstSegment(path: string): string {
  return (path.split('/', 2)[1] ?? '').toUpperCase()
}

/** As react-router does: an escaped slash stays escaped, and a malformed path stays as it is. */
function decode(pathname: string): string {
  if (!pathname.includes('%')) return pathname
  try {
    return decodeURIComponent(pathname.replace(/%2F/gi, '%252F'))
  } catch {
    return pathname
  }
}
