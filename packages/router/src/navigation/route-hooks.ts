import { concretePaths } from '../paths/concrete-paths.js'
import type { ParsedParams, ParsedSearch } from '../paths/path-types.js'
import type { LoaderData } from '../routes/route-types.js'
import { useLoaded, type Loaded } from './loaded.js'
import type { RouteAt, RoutePath } from './target.js'
import { useTypedSearch } from './typed-search.js'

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
  return useTypedSearch(useRoute(path))
}

/**
 * What the current route's `loader` returned. Give it the loader's type, or the data's.
 *
 * @example
 * const task = useLoaderData<typeof loadTask>()
 */
export function useLoaderData<Loader extends (args: never) => unknown = never>(
  // Leaves a call with no type argument to the next signature.
  ...none: [Loader] extends [never] ? [never] : []
): NoInfer<LoaderData<Loader>>
export function useLoaderData<Data = unknown>(): Data
export function useLoaderData(): unknown {
  const [loaded, isStale] = useLoaded()
  return isStale ? undefined : loaded?.data
}
