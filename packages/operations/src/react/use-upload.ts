import { useState } from 'react'
import type { ClientAction, RequestOptions } from '../client/types.js'
import { fetchWithProgress } from '../client/upload.js'
import { useAction, type UseActionResult } from './use-action.js'

/** What `useAction` gives, with progress and a way to stop. */
export interface UseUploadResult<In, Out> extends UseActionResult<In, Out> {
  /** What share of the latest call has been sent, from 0 to 1. */
  readonly progress: number
  /** Stops every unanswered call. Each rejects with an AbortError, which `error` does not show. */
  cancel(): void
}

/**
 * `useAction` for an action that takes files. An upload goes on when its component unmounts.
 *
 * @example
 * const attach = useUpload(operations.attach)
 * return attach.isPending ? <progress value={attach.progress} /> : <Picker onPick={attach} />
 */
export function useUpload<In, Out>(action: ClientAction<In, Out>): UseUploadResult<In, Out>
export function useUpload(
  action: ClientAction<unknown, unknown>,
): UseUploadResult<unknown, unknown> {
  const send = useAction(action)
  const [progress, setProgress] = useState(0)
  // The unanswered calls, oldest first.
  const [calls] = useState(() => new Set<AbortController>())

  function start(args?: unknown, request?: RequestOptions): Promise<unknown> {
    const own = new AbortController()
    calls.add(own)
    const signal = AbortSignal.any([own.signal, request?.signal ?? []].flat())
    setProgress(0)
    const fetch = fetchWithProgress((share) => own === [...calls].at(-1) && setProgress(share))
    const options = { signal, fetch }
    const result = send(args, options)
    const forget = (): void => void calls.delete(own)
    result.then(forget, forget)
    return result
  }

  function cancel(): void {
    for (const call of calls) call.abort()
    setProgress(0)
  }

  const { isPending, reset } = send
  const error = send.error?.name === 'AbortError' ? null : send.error
  return Object.assign(start, { isPending, error, reset, progress, cancel })
}
