import type { ReactNode } from 'react'
import { matchRoutes, type LoaderFunctionArgs, type RouteObject } from 'react-router-dom'
import { LinksContext } from '../navigation/link.js'
import { notFound } from '../navigation/redirect.js'
import { optionsOf } from '../routes/define-routes.js'
import type { AnyRoutes, StoredRoute } from '../routes/route-types.js'
import { DocumentEffects, Failure, FreshOutlet, Wrapper } from './frame.js'
import { GuardedPage } from './guarded-page.js'
import { loadComponent, loadedComponent, type Importer } from './lazy-component.js'
import { loadRoute } from './load-route.js'
import { isNotFound } from './message-page.js'
import { loadOrRecover } from './missing-chunk.js'
import type { RouterSetup } from './router-options.js'

/** Builds react-router's tree: root, error boundary, layouts, pages. A `handle` is an importer. */
export function routeTree(routes: AnyRoutes, setup: RouterSetup): RouteObject[] {
  const pages = optionsOf(routes)
  const top: RouteObject[] = []
  const load = (args: LoaderFunctionArgs, ...what: Parameters<typeof loadComponent>) =>
    loadOrRecover(loadComponent(...what), setup, args.request.signal)
  const loadNotFound = (args: LoaderFunctionArgs) =>
    load(args, pages.notFound, 'notFound', [pages.root])

  for (const [name, route] of Object.entries(routes) as [string, StoredRoute][]) {
    if (route.authRequired && !setup.guard) {
      throw new Error(`Route ${name} is authRequired. Pass a \`guard\` to createRouter().`)
    }
    let siblings = top
    let outer: (Importer | undefined)[] = [pages.root, pages.error]
    for (const layout of [route.layout ?? []].flat()) {
      const around = outer
      outer = [...around, layout]
      let parent = siblings.find((each) => each.children && each.handle === layout)
      if (!parent) {
        parent = {
          handle: layout,
          loader: (args) => load(args, layout, `a layout of ${name}`, around),
          element: <Wrapper importer={layout} />,
          children: [],
        }
        siblings.push(parent)
      }
      siblings = parent.children!
    }
    siblings.push({
      path: route.path,
      handle: route.page,
      async loader(args) {
        // The code and the data are fetched side by side, but a redirect waits for neither.
        const code = load(args, route.page, name, outer)
        code.catch(() => {})
        try {
          const loaded = await loadRoute(route, setup, args)
          await code
          return loaded
        } catch (error) {
          if (isNotFound(error)) await loadNotFound(args)
          throw error
        }
      },
      Component(): ReactNode {
        const Page = loadedComponent(route.page)!
        return route.authRequired ? <GuardedPage Page={Page} guard={setup.guard!} /> : <Page />
      },
    })
  }

  top.push({
    path: '*',
    element: null,
    async loader(args) {
      await loadNotFound(args)
      throw notFound()
    },
  })

  const preload = (href: string) => {
    const importers = matchRoutes(top, href)?.map(({ route }) => route.handle as Importer)
    importers?.forEach((importer, depth) => {
      // The navigation itself tries again, and reports a failure.
      loadComponent(importer, href, importers.slice(0, depth)).catch(() => {})
    })
  }
  const errorElement = <Failure pages={pages} />

  return [
    {
      // The error page comes early: it is needed most when the network is gone.
      loader: (args) =>
        Promise.all([
          load(args, pages.root, 'root'),
          load(args, pages.error, 'error', [pages.root]),
        ]),
      element: (
        <LinksContext.Provider value={{ preload, anchor: setup.anchor }}>
          <Wrapper importer={pages.root} />
          <DocumentEffects app={setup} />
        </LinksContext.Provider>
      ),
      // Renders nothing. Without a truthy value react-router warns.
      hydrateFallbackElement: true,
      errorElement,
      children: [{ element: <FreshOutlet />, errorElement, children: top }],
    },
  ]
}
