import type { ConcretePath, Href, OptionalIfEmpty, UrlParts } from '../paths/path-types.js'
import type { RegisterRoutes } from '../register.js'

interface Shape {
  path: string
  params: unknown
  search: unknown
}

type Registered = RegisterRoutes extends { routes: infer Routes }
  ? Extract<Routes[keyof Routes], Shape>
  : Shape

// One table for the whole app, so that a link costs a look-up however many routes there are.
type Table = { [Route in Registered as Route['path'] | ConcretePath<Route['path']>]: Route }

/** A path as a route declares it, or one of its concrete forms. */
export type RoutePath = keyof Table & string

/** Where a link may lead: a path of the app, `.`, `..`, or a URL from a route's `build`. */
export type To = Destination<Registered['path']>

type Destination<Path extends string> = ConcretePath<Path> | '.' | '..' | Href

export type RouteAt<Path> = Path extends keyof Table ? Table[Path] : Shape

type PartsFor<Path, From> = UrlParts<
  Path,
  RouteAt<Path>['params'],
  RouteAt<[From] extends [never] ? Path : Path extends '.' ? From : Path>['search']
>

interface Origin<From> {
  /** The current route's path. With `to: '.'`, `search` is checked against that route's schema. */
  from?: From
}

/** A destination: `to`, with the `params` and `search` that its route asks for. */
export type Target<Path extends To, From extends RoutePath = never> = { to: Path } & Origin<From> &
  PartsFor<NoInfer<Path>, NoInfer<From>>

/** Takes a destination as one object, or as a path and then the rest. */
export interface TakesTarget<Options, Result> {
  <Path extends To>(
    to: Path,
    ...rest: OptionalIfEmpty<PartsFor<NoInfer<Path>, never> & Options>
  ): Result
  <Path extends To, From extends RoutePath = never>(target: Target<Path, From> & Options): Result
}
