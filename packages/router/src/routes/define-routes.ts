import type { StandardSchemaV1 } from '@standard-schema/spec'
import { buildHref, type LooseUrlParts } from '../paths/build-href.js'
import type {
  AnyRoutes,
  PageDefinition,
  Route,
  RouteDefinition,
  RoutesOptions,
} from './route-types.js'

// A symbol, so that `Object.entries(routes)` gives the routes alone.
const optionsKey = Symbol.for('@app/router.options')

// Not `Name extends keyof Map`, for which TypeScript lists all the keys again for every route.
type At<Map, Name extends PropertyKey> = Map extends Record<Name, infer Value> ? Value : unknown

// TypeScript infers one type per key through a mapped type, so each inferred field has its own.
type RouteMap<Paths, Params, Search, Auth> = {
  [Name in keyof Paths]: { path: Paths[Name] & `/${string}` } & PageDefinition &
    NoInfer<RouteDefinition<Paths[Name], At<Params, Name>, At<Search, Name>, At<Auth, Name>>>
} & { [Name in keyof Params]: { params?: Params[Name] & StandardSchemaV1 } } & {
  [Name in keyof Search]: { search?: Search[Name] & StandardSchemaV1 }
} & { [Name in keyof Auth]: { authRequired?: Auth[Name] & boolean } }

/**
 * Names the app's pages. Nothing is imported until a page is needed, so the server can load this too.
 *
 * @example
 * export const routes = defineRoutes(
 *   { TaskRoute: { path: '/task/:id', page: () => import('./pages/Task') } },
 *   { root: () => import('./Root') },
 * )
 */
export function defineRoutes<
  const Paths extends Record<string, string>,
  Params,
  Search,
  const Auth,
>(
  map: RouteMap<Paths, Params, Search, Auth>,
  options?: RoutesOptions,
): { readonly [Name in keyof Paths]: Route<Paths[Name], At<Params, Name>, At<Search, Name>> }
export function defineRoutes(map: object, options: RoutesOptions = {}): object {
  const routes = Object.entries(map as AnyRoutes).map(([name, route]) => [
    name,
    {
      ...route,
      authRequired: route?.authRequired ?? false,
      prerender: !!route?.prerender,
      '~prerender': route?.prerender,
      build: (parts?: LooseUrlParts & { path?: string }) =>
        buildHref(parts?.path ?? route.path, parts),
    },
  ])
  return withOptions(Object.fromEntries(routes), options)
}

export function withOptions(routes: AnyRoutes, options: RoutesOptions): AnyRoutes {
  return { ...routes, [optionsKey]: options }
}

export function optionsOf(routes: AnyRoutes): RoutesOptions {
  return (routes as { [optionsKey]?: RoutesOptions })[optionsKey] ?? {}
}
