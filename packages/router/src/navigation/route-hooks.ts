import { concretePaths } from '../paths/concrete-paths.js'
import type { ParsedParams, ParsedSearch } from '../paths/path-types.js'
import type { Loaded } from '../rendering/load-route.js'
import { useLoaded } from '../rendering/session.js'
import type { RouteAt, RoutePath } from './target.js'

function useRoute(path: string): Loaded {
  const [loaded] = useLoaded()
  // A layout may name the start that its routes have in common.
  const isNamed = (own: string) => `${own}/`.startsWith(`${path}/`)
  if (!loaded || !(isNamed(loaded.path) || concretePaths(loaded.path).some(isNamed))) {
    throw new Error(`A hook asked for ${path}, but the route is ${loaded?.path ?? 'not loaded'}.`)
  }
  return loaded
}

/**
 * The current route's params, parsed by its `params` schema if it has one.
 *
 * @example
 * const { id } = useParams('/task/:id')
 */
export function useParams<Path extends RoutePath>(
  path: Path,
): ParsedParams<Path, RouteAt<Path>['params']>
export function useParams(path: string): unknown {
  return useRoute(path).params
}

/**
 * The current route's search string as an object, parsed by its `search` schema if it has one.
 *
 * @example
 * const { sortBy } = useSearch('/tasks')
 */
export function useSearch<Path extends RoutePath>(path: Path): ParsedSearch<RouteAt<Path>['search']>
export function useSearch(path: string): unknown {
  return useRoute(path).search
}

/**
 * What the current route's `loader` returned. The type is yours to state.
 *
 * @example
 * const task = useLoaderData<Task>()
 */
export function useLoaderData<Data = unknown>(): Data {
  const [loaded, isStale] = useLoaded()
  return (isStale ? undefined : loaded?.data) as Data
}
