import type { ReactNode } from 'react'
import {
  createStaticRouter,
  matchRoutes,
  StaticRouterProvider,
  type RouteObject,
  type StaticHandlerContext,
} from 'react-router-dom'
import type { Loaded } from '../navigation/loaded.js'
import { normalBaseDir } from '../rendering/create-router.js'
import { loadComponent } from '../rendering/lazy-component.js'
import { loadRoute } from '../rendering/load-route.js'
import { isNotFound } from '../rendering/message-page.js'
import type { Resume } from '../rendering/resume-routes.js'
import { routeTree } from '../rendering/route-tree.js'
import type { RouterOptions, RouterSetup } from '../rendering/router-options.js'
import { optionsOf, withOptions } from '../routes/define-routes.js'
import { findRoute } from '../routes/matches-route.js'
import type { AnyRoutes, StoredRoute } from '../routes/route-types.js'
import { plainAnchor } from './plain-anchor.js'
import type { Html, HtmlOptions } from './render-html.js'

export interface RenderOptions extends HtmlOptions, Pick<RouterOptions, 'context'> {
  /** Adds the providers that the browser puts around `<RouterProvider>`. */
  wrap?(element: ReactNode): ReactNode
}

export interface RenderedRoute extends Html {
  status: 200 | 404
  /** The route's own, as plain text. */
  title: string | undefined
  lang: string | undefined
  /** For `resumeRoutes`, in the browser. An address that no route matches has none. */
  resume: Resume | undefined
}

/** `location` includes `baseDir`. */
export interface RouteRedirect {
  status: number
  location: string
}

export type RouteRenderer = (
  href: string,
  options?: RenderOptions,
) => Promise<RenderedRoute | RouteRedirect>

/** The id of the route that shows the not-found page, inside the root. */
const boundaryId = '0-0'
let htmlModule: Promise<typeof import('./render-html.js')> | undefined

/**
 * Makes a function that runs the guard and the loaders for an `href`, given without `baseDir`, and
 * renders the page to HTML that the browser can hydrate. What they throw, it throws.
 *
 * @example
 * const render = createRouteRenderer(routes)
 * const page = await render('/task/1?tab=notes')
 * if ('location' in page) res.redirect(page.status, page.location)
 */
export function createRouteRenderer(
  routes: AnyRoutes,
  options: Omit<RouterOptions, 'onSessionReset' | 'context'> = {},
): RouteRenderer {
  const baseDir = normalBaseDir(options.baseDir)
  const setup: RouterSetup = { ...options, baseDir, anchor: plainAnchor(baseDir) }
  const pages = optionsOf(routes)
  const trees = new Map<string | undefined, RouteObject[]>()

  /** The browser's tree, so that `useId` agrees, less the other routes, which cost time to match. */
  function treeOf(name: string | undefined): RouteObject[] {
    if (!trees.has(name)) {
      const alone = withOptions(name === undefined ? {} : { [name]: routes[name]! }, pages)
      trees.set(name, withIds(routeTree(alone, setup)))
    }
    return trees.get(name)!
  }

  return async (
    href,
    { context, wrap = (element) => element, ...rendering }: RenderOptions = {},
  ) => {
    // A server that renders no page never loads React's renderer.
    const { renderHtml } = await (htmlModule ??= import('./render-html.js'))
    const url = new URL(`http://localhost${baseDir}${href}`)
    const { pathname, search } = url
    const path = pathname.slice(baseDir.length) || '/'
    const name = findRoute(routes, path)
    const tree = treeOf(name)
    const matches = matchRoutes(tree, path)!
    const leaf = matches.at(-1)!

    async function render(loaded: Loaded | undefined): Promise<RenderedRoute> {
      const inside = loaded ? matches.map(({ route }) => route.handle) : [pages.notFound]
      for (const importer of [pages.root, ...inside]) await loadComponent(importer, name ?? path)
      const state = {
        basename: baseDir || '/',
        location: { pathname, search, hash: '', state: null, key: 'default' },
        matches,
        loaderData: Object.fromEntries(
          matches.map((match) => [match.route.id, match === leaf ? loaded : null]),
        ),
        actionData: null,
        errors: loaded ? null : { [boundaryId]: { status: 404 } },
      } as StaticHandlerContext
      const router = createStaticRouter(tree, state)
      const page = wrap(<StaticRouterProvider router={router} context={state} hydrate={false} />)
      const outcome = loaded ? { data: loaded.data } : { notFound: true }
      return {
        ...(await renderHtml(page, rendering)),
        status: loaded ? 200 : 404,
        title: loaded?.title,
        lang: loaded?.lang,
        resume: name === undefined ? undefined : { route: name, href: path + search, ...outcome },
      }
    }

    if (name === undefined) return render(undefined)
    try {
      const request = { url: url.href, signal: rendering.signal ?? new AbortController().signal }
      const route = routes[name] as StoredRoute
      return await render(
        await loadRoute(route, { ...setup, context }, { request, params: leaf.params }),
      )
    } catch (thrown) {
      if (isNotFound(thrown)) return render(undefined)
      const to = thrown instanceof Response && thrown.headers.get('Location')
      if (!to) throw thrown
      return { status: thrown.status, location: locationOf(to, baseDir) }
    }
  }
}

/** A path stays on this site even if it starts with two slashes, as the visitor's own may. */
function locationOf(to: string, baseDir: string): string {
  return /^[/\\]/.test(to) ? baseDir + to.replace(/^[/\\\s]+/, '/') : to
}

function withIds(routes: RouteObject[], prefix = ''): RouteObject[] {
  routes.forEach((route, index) => {
    route.id = `${prefix}${index}`
    withIds(route.children ?? [], `${route.id}-`)
  })
  return routes
}
