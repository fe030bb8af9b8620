import { useMatches } from 'react-router-dom'
import type { ParsedParams, ParsedSearch } from '../paths/path-types.js'
import type { Loaded } from '../rendering/load-route.js'
import type { RouteAt, RoutePath } from './target.js'

export function useLoaded(): Loaded | undefined {
  return useMatches().at(-1)?.loaderData as Loaded | undefined
}

function useRoute(path: string): Loaded {
  const loaded = useLoaded()
  // A layout may name the start that its routes have in common.
  if (!loaded?.paths.some((own) => `${own}/`.startsWith(`${path}/`))) {
    throw new Error(
      `A hook asked for ${path}, but the route is ${loaded?.paths[0] ?? 'not loaded'}.`,
    )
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
  return useLoaded()?.data as Data
}
