import { throwIfAny } from '@app/kit'
import { createBrowserRouter, type DataRouter } from 'react-router-dom'
import { checkRoutes } from '../routes/check-routes.js'
import type { AnyRoutes } from '../routes/route-types.js'
import { routeTree } from './route-tree.js'
import type { RouterOptions } from './router-options.js'
import { restartSession } from '../navigation/loaded.js'

/**
 * Makes a react-router data router for the browser, and starts loading the current page.
 *
 * @example
 * createRoot(element).render(<RouterProvider router={createRouter(routes, { title: 'Todo' })} />)
 */
export function createRouter(routes: AnyRoutes, options: RouterOptions = {}): DataRouter {
  // Bundlers drop the checks from a production build.
  if (process.env.NODE_ENV !== 'production') throwIfAny(checkRoutes(routes))
  document.title ||= options.title ?? ''

  const baseDir = normalBaseDir(options.baseDir)
  // The first loaders may run before `createBrowserRouter` has returned.
  let router: DataRouter | undefined = undefined
  const destination = () => router?.state.navigation.location
  router = createBrowserRouter(routeTree(routes, { ...options, baseDir, destination }), {
    basename: baseDir,
  })
  options.onSessionReset?.(() => restartSession(router.revalidate))
  return router
}

/**
 * Resolves when the first page's code and data have loaded. Await it before hydrating.
 *
 * @example
 * await routerReady(router)
 * hydrateRoot(element, <RouterProvider router={router} />)
 */
export function routerReady(router: DataRouter): Promise<void> {
  return new Promise((resolve) => {
    if (router.state.initialized) return resolve()
    const stop = router.subscribe((state) => {
      if (!state.initialized) return
      stop()
      resolve()
    })
  })
}

export function normalBaseDir(baseDir = ''): string {
  return baseDir.replace(/^\/?/, '/').replace(/\/$/, '')
}
