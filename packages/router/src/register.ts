/**
 * Registers the app's routes, which type every link and hook.
 *
 * @example
 * declare module '@app/router' {
 *   interface RegisterRoutes { routes: typeof routes }
 * }
 */
export interface RegisterRoutes {}

/**
 * Registers the `user` that protected pages get, and the `queryClient` that loaders get. It is apart
 * from `RegisterRoutes` because the routes' own type depends on it.
 *
 * @example
 * declare module '@app/router' {
 *   interface RegisterRouteContext { user: User; queryClient: QueryClient }
 * }
 */
export interface RegisterRouteContext {}

export type RegisteredUser = RegisterRouteContext extends { user: infer User } ? User : unknown

export type RegisteredQueryClient = RegisterRouteContext extends { queryClient: infer Client }
  ? Client
  : unknown
