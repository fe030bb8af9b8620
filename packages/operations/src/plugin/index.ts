// For the browser half of a plugin, such as auth or realtime. Apps need none of it.
export type { AuthGuard, ClientHost, ClientPlugin } from '@app/kit'
export { onWrite } from '../client/runtime.js'
export { readAnswer } from '../client/proxy.js'
export { setQueryWatcher, type QueryWatcher } from '../client/cache/query-watcher.js'
export { useQueryClient, useSession } from '../react/use-cache.js'
