import { prerenderRoute } from '@app/router/server'
import { QueryClient, QueryClientProvider } from '@tanstack/react-query'
import { createElement } from 'react'
import { readFacts, type AppParts } from '../boot/start-app.js'
import type { ClientParts } from '../runtime/contract.js'

/** A build has no server to ask, so queries render their loading state and run after hydration. */
export function prerender(
  parts: AppParts,
  path: string,
  clientPlugins: ClientParts['plugins'],
): Promise<{ html: string; title: string }> {
  const { app, plugins } = parts
  const { facts } = readFacts(parts, { mode: 'production', port: 3000 })
  // A login form, for one, must show the methods here that it will show in the browser.
  for (const { name, client } of plugins) {
    clientPlugins[name]?.({ config: client?.config(facts), baseDir: app.baseDir, navigate() {} })
  }
  const queryClient = new QueryClient()
  return prerenderRoute(app.routes as never, path, {
    baseDir: app.baseDir,
    title: app.title,
    context: { queryClient },
    wrap: (page) => createElement(QueryClientProvider, { client: queryClient }, page),
  })
}
