import { parametersOf } from '../../define/check-routes.js'
import { HttpError } from '../../http-error.js'
import type { Format } from '../format.js'
import type { OperationsHandlerOptions } from '../handler-options.js'
import type { Route } from '../routes.js'
import { restFormat } from './format.js'

/** An operation that is published at a request's path. */
export interface Published {
  route: Route
  method: string
  /** Throws a 400 for a path that is not well-formed. */
  format(search: string): Format
}

function decodeSegment(segment: string): string {
  try {
    return decodeURIComponent(segment)
  } catch {
    throw new HttpError(400, 'The path has a % that does not begin a UTF-8 escape.')
  }
}

/**
 * Finds the operations that have a path, whatever their method. `/tasks/new` comes before
 * `/tasks/:id`, in any order of definition. It is undefined when nothing is published.
 */
export function createRestRouter(
  routes: Iterable<Route>,
  options: OperationsHandlerOptions,
): ((path: string) => Published[]) | undefined {
  const entries = [...routes].flatMap((route) => {
    const { settings } = route.definition
    const { http } = settings
    if (!http) return []
    return {
      route,
      method: http.method,
      pattern: new RegExp(`^${http.path.replaceAll('.', '\\.').replace(/:\w+/g, '([^/]+)')}/?$`),
      rank: http.path.replace(/\/(:?)[^/]+/g, (_, colon) => (colon ? '1' : '0')),
      names: parametersOf(http),
      formatOf: restFormat(settings, http, options),
    }
  })
  if (entries.length === 0) return undefined
  entries.sort((a, b) => a.rank.localeCompare(b.rank))

  return (path) =>
    entries.flatMap(({ route, method, pattern, names, formatOf }) => {
      const match = pattern.exec(path)
      if (!match) return []
      const format = (search: string): Format =>
        formatOf(
          names.map((name, at) => [name, decodeSegment(match[at + 1]!)] as const),
          search,
        )
      return { route, method, format }
    })
}
