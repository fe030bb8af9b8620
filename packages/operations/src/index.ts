export { HttpError, type InputIssue } from './http-error.js'
export type { RegisterContext, RegisterContextFields, RegisterOperations } from './register.js'

export { createClient, operations } from './client/proxy.js'
export type {
  Client,
  ClientAction,
  ClientOptions,
  ClientQuery,
  ClientStream,
  OperationError,
} from './client/types.js'

export {
  useInfiniteQuery,
  useQuery,
  useSuspenseInfiniteQuery,
  useSuspenseQuery,
} from './react/use-query.js'
export {
  infiniteQueryOptions,
  queryOptions,
  type InfiniteQueryOptions,
  type QueryOptions,
  type QuerySource,
} from './react/query-options.js'
export { useAction, type UseActionResult } from './react/use-action.js'
export { useStream, type StreamStatus, type UseStreamResult } from './react/use-stream.js'
export { useUpload, type UseUploadResult } from './react/use-upload.js'
export { upload, type UploadOptions } from './client/upload.js'
export { fieldErrors, type FieldErrors } from './client/field-errors.js'
export type { OptimisticUpdateDefinition } from './react/optimistic-update.js'

export { configureClient, getQueryClient, type ClientSetupFn } from './client/cache/query-client.js'
export { onSessionReset, resetSession } from './client/cache/session.js'
