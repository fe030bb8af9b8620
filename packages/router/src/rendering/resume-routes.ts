import { notFound } from '../navigation/redirect.js'
import type { AnyRoutes, LoadArgs, StoredRoute } from '../routes/route-types.js'

/** How a route's loading ended on the server. */
export interface Resume {
  /** The route's name. */
  route: string
  /** The path and search string, without `baseDir`. */
  href: string
  notFound?: boolean
  /** What the loader returned. */
  data?: unknown
}

/**
 * Gives routes whose first load takes the server's result, and runs neither `beforeLoad` nor `loader`.
 *
 * @example
 * const router = createRouter(resumeRoutes(routes, resume))
 */
export function resumeRoutes<Routes extends AnyRoutes>(routes: Routes, resume: Resume): Routes {
  const route = routes[resume.route] as StoredRoute | undefined
  if (!route) return routes
  const start = location.href
  let isFirst = true
  // If a guard or a schema has stopped the first load, the next one comes from another address.
  const resumes = (args: LoadArgs) =>
    (isFirst &&= location.href === start && args.href === resume.href)
  return {
    ...routes,
    [resume.route]: {
      ...route,
      beforeLoad: (args: LoadArgs) => (resumes(args) ? undefined : route.beforeLoad?.(args)),
      loader(args: LoadArgs) {
        if (!resumes(args)) return route.loader?.(args)
        isFirst = false
        return resume.notFound ? notFound() : resume.data
      },
    },
  }
}
