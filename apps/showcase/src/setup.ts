import type { ClientSetupFn } from '@app/operations'

// What a loader has just fetched is fresh enough for its page. Writes make it stale sooner.
const setup: ClientSetupFn = ({ queryClient }) => {
  queryClient.setDefaultOptions({ queries: { staleTime: 10_000 } })
}

export default setup
