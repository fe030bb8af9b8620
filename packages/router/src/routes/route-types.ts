import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { ReactNode } from 'react'
import type {
  ConcretePath,
  Href,
  OptionalIfEmpty,
  ParsedParams,
  ParsedSearch,
  UrlParts,
} from '../paths/path-types.js'
import type { RegisteredQueryClient, RegisteredUser } from '../register.js'

// The result is `void` so that TypeScript never works out what a page returns, which may depend on
// the type of the routes that are being defined.
type Component<Props> = ((props: Props) => void) | (new (props: Props) => unknown)

/** Imports a component, or a module whose default export is one. */
type LazyComponent<Props> = () => Promise<Component<Props> | { default: Component<Props> }>

/** The props of a page whose route is `authRequired`. */
export interface AuthPageProps {
  user: RegisteredUser
}

/** Wraps pages. It renders its `children`, or an `<Outlet />`. */
export type Layout = LazyComponent<{ children: ReactNode }>

/** What `beforeLoad`, `loader` and `title` are given. */
export interface LoadArgs<Params = unknown, Search = unknown, User = unknown> {
  params: Params
  search: Search
  /** The path and search string, without `baseDir`. */
  href: string
  /** Set on `authRequired` routes. */
  user: User
  queryClient: RegisteredQueryClient
  /** Aborted when another navigation takes over. */
  signal: AbortSignal
}

type ArgsOf<Path, Params, Search, Auth> = LoadArgs<
  ParsedParams<Path, Params>,
  ParsedSearch<Search>,
  [Auth] extends [true] ? RegisteredUser : undefined
>

// The two signatures differ on purpose. Were they alike, TypeScript would merge them into the
// expected result of `.then((m) => m.Page)`, and a public page would seem to need a user.
export type PageDefinition =
  | { authRequired: true; page: (none?: never) => ReturnType<LazyComponent<AuthPageProps>> }
  | { authRequired?: false; page: LazyComponent<{}> }

export interface RouteDefinition<Path, Params, Search, Auth> {
  path: Path
  /** A list nests, outermost first. Routes share a layout by naming the same function. */
  layout?: Layout | readonly Layout[]
  title?: string | ((args: ArgsOf<Path, Params, Search, Auth> & { data: unknown }) => string)
  /** Runs after the guard and the schemas, and is awaited before `loader`. May throw `redirect()`. */
  beforeLoad?: (args: ArgsOf<Path, Params, Search, Auth>) => void
  /** Is awaited before the page shows. May throw `redirect()` or `notFound()`. */
  loader?: (args: ArgsOf<Path, Params, Search, Auth>) => void
  /** Renders the page to HTML at build time. */
  prerender?: boolean
}

/** A value of what `defineRoutes` returns. */
export interface Route<Path extends string = string, Params = unknown, Search = unknown> {
  readonly path: Path
  readonly authRequired: boolean
  readonly prerender: boolean
  readonly params: Params
  readonly search: Search
  /**
   * Makes a URL of this route, without `baseDir`. Optional static segments are left out unless
   * `path` has them.
   *
   * @example
   * routes.TaskRoute.build({ params: { id: 1 }, search: { sortBy: 'date' } }) // /task/1?sortBy=date
   */
  build(
    ...options: OptionalIfEmpty<{ path?: ConcretePath<Path> } & UrlParts<Path, Params, Search>>
  ): Href
}

/** The routes of any app. */
export type AnyRoutes = Readonly<
  Record<
    string,
    { readonly path: string; readonly authRequired: boolean; readonly prerender: boolean }
  >
>

export interface RoutesOptions {
  /** Wraps every page, the not-found and error pages too, and never unmounts. */
  root?: Layout
  notFound?: LazyComponent<{}>
  /** Shown when a page, a layout or a loader throws. */
  error?: LazyComponent<{ error: unknown }>
}

/** A route as the router sees it. */
export interface StoredRoute {
  path: string
  page: () => Promise<unknown>
  layout?: Layout | readonly Layout[]
  title?: string | ((args: LoadArgs & { data: unknown }) => string)
  beforeLoad?: (args: LoadArgs) => unknown
  loader?: (args: LoadArgs) => unknown
  params?: StandardSchemaV1
  search?: StandardSchemaV1
  authRequired: boolean
  prerender: boolean
}
