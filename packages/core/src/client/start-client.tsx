import { configureClient, getQueryClient, onSessionReset } from '@app/operations'
import { createRouter, routerReady, RouterProvider } from '@app/router'
import { QueryClientProvider } from '@tanstack/react-query'
import { StrictMode } from 'react'
import { createRoot, hydrateRoot } from 'react-dom/client'
import type { ClientParts } from '../runtime/contract.js'
import { configElementId, type ClientConfig } from './config.js'

/** The one call in the browser's entry. */
export async function startClient({ routes, setup, plugins, Decimal }: ClientParts): Promise<void> {
  const config = JSON.parse(document.getElementById(configElementId)!.textContent) as ClientConfig
  const { title, baseDir } = config
  configureClient({ url: baseDir, Decimal: Decimal as never })
  const queryClient = getQueryClient()

  // The router needs the plugins' guard, and the plugins need the router.
  let router: ReturnType<typeof createRouter> | undefined = undefined
  const navigate = (path: string, options?: { replace?: boolean }): void => {
    if (router) void router.navigate(path, options)
    else history.replaceState(null, '', baseDir + path)
  }
  const guard = Object.entries(plugins)
    .map(([name, start]) => start({ config: config.plugins[name], baseDir, navigate }))
    .find((started) => started.guard)?.guard
  await setup?.({ queryClient })

  const context = { queryClient }
  router = createRouter(routes as never, { baseDir, title, guard, onSessionReset, context })

  const app = (
    <StrictMode>
      <QueryClientProvider client={queryClient}>
        <RouterProvider router={router} />
      </QueryClientProvider>
    </StrictMode>
  )
  const root = document.getElementById('root')!
  if (!root.hasChildNodes()) return createRoot(root).render(app)
  await routerReady(router)
  hydrateRoot(root, app)
}
