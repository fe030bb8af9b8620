import { configureClient, getQueryClient, onSessionReset } from '@app/operations'
import { createRouter, routerReady, RouterProvider, type AnyRoutes } from '@app/router'
import { QueryClientProvider } from '@tanstack/react-query'
import { StrictMode } from 'react'
import { createRoot, hydrateRoot } from 'react-dom/client'
import { configElementId, type ClientConfig, type ClientParts } from './config.js'
import type { resumePage } from './resume-page.js'
import { startPlugins } from './start-plugins.js'

/** The one call in the browser's entry. An app that renders on the server passes `resumePage`. */
export async function startClient(parts: ClientParts, resume?: typeof resumePage): Promise<void> {
  const config = JSON.parse(document.getElementById(configElementId)!.textContent) as ClientConfig
  const { baseDir } = config
  configureClient({ url: baseDir, Decimal: parts.Decimal })
  const queryClient = getQueryClient()
  const routes = parts.routes as AnyRoutes
  // Before the plugins start, so that they find the user.
  const page = resume?.(routes, queryClient)
  addEventListener('vite:preloadError', excuseFailedImportRule)

  // The router needs the plugins' guard, and the plugins need the router.
  let router: ReturnType<typeof createRouter> | undefined = undefined
  const guard = startPlugins(parts.plugins, config, (path, options) => {
    if (router) void router.navigate(path, options)
    else history.replaceState(null, '', baseDir + path)
  })
  await parts.setup?.({ queryClient })

  const context = { queryClient }
  router = createRouter(page?.routes ?? routes, { ...config, guard, onSessionReset, context })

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
  hydrateRoot(root, app, page)
}

/**
 * A stylesheet counts as failed when one of its `@import`s does, as with a font host that is down.
 * If its own rules have arrived, the page can show.
 */
function excuseFailedImportRule(event: Event): void {
  const { message } = (event as Event & { payload: Error }).payload
  for (const sheet of document.styleSheets) {
    if (!sheet.href || !message.endsWith(new URL(sheet.href).pathname)) continue
    if (sheet.cssRules.length > 0) event.preventDefault()
  }
}
