import type { ReactNode } from 'react'
import { matchRoutes, type LoaderFunctionArgs, type RouteObject } from 'react-router-dom'
import { PreloadContext } from '../navigation/link.js'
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
  const load = (importer: Importer | undefined, owner: string, args: LoaderFunctionArgs) =>
    loadOrRecover(importer, owner, setup, args.request.signal)

  for (const [name, route] of Object.entries(routes) as [string, StoredRoute][]) {
    if (route.authRequired && !setup.guard) {
      throw new Error(`Route ${name} is authRequired. Pass a \`guard\` to createRouter().`)
    }
    let siblings = top
    for (const layout of [route.layout ?? []].flat()) {
      let parent = siblings.find((each) => each.children && each.handle === layout)
      if (!parent) {
        parent = {
          handle: layout,
          loader: (args) => load(layout, `a layout of ${name}`, args),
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
        const code = load(route.page, name, args)
        code.catch(() => {})
        try {
          const loaded = await loadRoute(route, setup, args)
          await code
          return loaded
        } catch (error) {
          if (isNotFound(error)) await load(pages.notFound, 'notFound', args)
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
      await load(pages.notFound, 'notFound', args)
      throw notFound()
    },
  })

  const preload = (href: string) => {
    for (const { route } of matchRoutes(top, href) ?? []) {
      // The navigation itself tries again, and reports a failure.
      loadComponent(route.handle, href).catch(() => {})
    }
  }
  const errorElement = <Failure pages={pages} />

  return [
    {
      // The error page comes early: it is needed most when the network is gone.
      loader: (args) =>
        Promise.all([load(pages.root, 'root', args), load(pages.error, 'error', args)]),
      element: (
        <PreloadContext.Provider value={preload}>
          <Wrapper importer={pages.root} />
          <DocumentEffects appTitle={setup.title} />
        </PreloadContext.Provider>
      ),
      // Renders nothing. Without a truthy value react-router warns.
      hydrateFallbackElement: true,
      errorElement,
      children: [{ element: <FreshOutlet />, errorElement, children: top }],
    },
  ]
}
