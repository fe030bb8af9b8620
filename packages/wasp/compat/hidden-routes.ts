/**
 * Adds names for routes whose URLs an earlier route answers. Links to them can still be built, and
 * the router, which refuses two routes for one URL, does not see them.
 */
export function withHiddenRoutes<Routes extends object, Hidden extends object>(
  routes: Routes,
  hidden: Hidden,
): Routes & Hidden {
  for (const [name, value] of Object.entries(hidden)) Object.defineProperty(routes, name, { value })
  return routes as Routes & Hidden
}
