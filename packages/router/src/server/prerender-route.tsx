import type { AuthGuard } from '@app/kit'
import type { ReactNode } from 'react'
import { prerender } from 'react-dom/static'
import { createMemoryRouter, isRouteErrorResponse, RouterProvider } from 'react-router-dom'
import { normalBaseDir, routerReady } from '../rendering/create-router.js'
import type { Loaded } from '../rendering/load-route.js'
import { routeTree } from '../rendering/route-tree.js'
import type { RouterOptions } from '../rendering/router-options.js'
import type { AnyRoutes } from '../routes/route-types.js'

export interface PrerenderOptions extends Omit<RouterOptions, 'guard' | 'onSessionReset'> {
  /** Adds the providers that the browser puts around `<RouterProvider>`. */
  wrap?(element: ReactNode): ReactNode
}

const nobody: AuthGuard = {
  resolve: () => Promise.reject(new Error('it is authRequired')),
  useUser: () => null,
}

/**
 * Renders the page at `path`, given without `baseDir`, to HTML that the browser can hydrate.
 * `title` is plain text: escape it.
 *
 * @example
 * const { html, title } = await prerenderRoute(routes, '/about')
 */
export async function prerenderRoute(
  routes: AnyRoutes,
  path: string,
  { wrap = (element) => element, ...options }: PrerenderOptions = {},
): Promise<{ html: string; title: string }> {
  const baseDir = normalBaseDir(options.baseDir)
  // The same provider and tree as in the browser, so that `useId` agrees on both sides.
  const router = createMemoryRouter(routeTree(routes, { ...options, baseDir, guard: nobody }), {
    basename: baseDir,
    initialEntries: [baseDir + path],
  })
  const start = router.state.location
  try {
    await routerReady(router)
    const { location, errors, matches, loaderData } = router.state
    if (location.key !== start.key) throw new Error(`it redirects to ${location.pathname}`)
    if (errors) throw Object.values(errors)[0]

    const html = await renderToHtml(wrap(<RouterProvider router={router} />))
    const loaded = loaderData[matches.at(-1)!.route.id] as Loaded
    return { html, title: loaded.title ?? options.title ?? '' }
  } catch (cause) {
    throw new Error(`Could not prerender ${path}: ${reasonFor(cause)}`, { cause })
  } finally {
    router.dispose()
  }
}

async function renderToHtml(element: ReactNode): Promise<string> {
  const errors: unknown[] = []
  const { prelude } = await prerender(element, {
    // Otherwise React moves a large Suspense boundary into place with an inline script.
    progressiveChunkSize: Infinity,
    onError: (error) => void errors.push(error),
  })
  if (errors.length > 0) throw errors[0]
  return new Response(prelude).text()
}

function reasonFor(error: unknown): string {
  if (isRouteErrorResponse(error)) {
    return error.status === 404 ? 'there is no page at that path' : String(error.data)
  }
  return error instanceof Error ? error.message : String(error)
}
