export { describeRoutes, type RoutesDescription } from './describe-routes.js'
export { prerenderRoute, type PrerenderOptions } from './prerender-route.js'
export {
  createRouteRenderer,
  type RenderedRoute,
  type RenderOptions,
  type RouteRedirect,
  type RouteRenderer,
} from './route-renderer.js'
