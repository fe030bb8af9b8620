import { QueryClient } from '@tanstack/react-query'
import { currentRuntime } from '../runtime.js'
import type { ClientOptions } from '../types.js'
import { attach } from './invalidation.js'

export interface ClientConfig extends ClientOptions {
  /** The cache of hooks that have no `QueryClientProvider` above them. */
  queryClient?: QueryClient
}

/** The default export of `src/setup.ts`. It runs once, before the first render. */
export type ClientSetupFn = (context: { queryClient: QueryClient }) => void | Promise<void>

/**
 * Sets the options of `operations` and of the hooks. Those left out keep their values.
 *
 * @example
 * configureClient({ url: 'https://api.example.com', credentials: 'include' })
 */
export function configureClient(options: ClientConfig): void {
  Object.assign(currentRuntime().options, options)
  if (options.queryClient) attach(options.queryClient)
}

/**
 * The app's react-query client, for use outside components.
 *
 * @example
 * await getQueryClient().invalidateQueries()
 */
export function getQueryClient(): QueryClient {
  const { options } = currentRuntime()
  if (!options.queryClient) {
    options.queryClient = attach(new QueryClient())
    // What a provider would do: refetch on focus and on reconnection.
    options.queryClient.mount()
  }
  return options.queryClient
}
