import { prerenderRoute } from '@app/router/server'
import { QueryClient, QueryClientProvider } from '@tanstack/react-query'
import { createElement } from 'react'
import type { App } from '../app/config.js'

/** A build has no server to ask, so queries render their loading state and run after hydration. */
export function prerender(app: App, path: string): Promise<{ html: string; title: string }> {
  const queryClient = new QueryClient()
  return prerenderRoute(app.routes as never, path, {
    baseDir: app.baseDir,
    title: app.title,
    context: { queryClient },
    wrap: (page) => createElement(QueryClientProvider, { client: queryClient }, page),
  })
}
