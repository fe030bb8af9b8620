import { useQuery, type ClientQuery, type OperationError, type QueryOptions } from '@app/operations'
import type { UseQueryResult } from '@tanstack/react-query'
import { useEffect } from 'react'

interface Callbacks<Data> {
  onSuccess?(data: Data): unknown
  onError?(error: OperationError): unknown
  onSettled?(data: Data | undefined, error: OperationError | null): unknown
}

/** `useQuery` with react-query 4's callbacks, which run after each fetch. */
export function useQueryWithCallbacks<In, Out, Selected = Out>(
  query: ClientQuery<In, Out>,
  args: NoInfer<In> | null | undefined,
  { onSuccess, onError, onSettled, ...options }: QueryOptions<Out, Selected> & Callbacks<Selected>,
): UseQueryResult<Selected, OperationError> {
  const result = useQuery(
    query as ClientQuery<unknown, unknown>,
    args,
    options as object,
  ) as UseQueryResult<Selected, OperationError>
  const { data, error, isFetchedAfterMount, dataUpdatedAt, errorUpdatedAt } = result
  useEffect(() => {
    if (!isFetchedAfterMount) return
    if (error) onError?.(error)
    else onSuccess?.(data as Selected)
    onSettled?.(data, error)
    // oxlint-disable-next-line react-hooks/exhaustive-deps -- once for each fetch, not each render
  }, [isFetchedAfterMount, dataUpdatedAt, errorUpdatedAt])
  return result
}
