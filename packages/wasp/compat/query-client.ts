import { getQueryClient } from '@app/operations'
import type { QueryClient, QueryClientConfig } from '@tanstack/react-query'

/** Call it from the set-up function. Of the config, `defaultOptions` is what takes effect. */
export function configureQueryClient({ defaultOptions }: QueryClientConfig): void {
  const client = getQueryClient()
  const current = client.getDefaultOptions()
  client.setDefaultOptions({
    ...current,
    ...defaultOptions,
    queries: { ...current.queries, ...defaultOptions?.queries },
  })
}

export const queryClientInitialized: Promise<QueryClient> = Promise.resolve().then(getQueryClient)
