import { readStream } from './read-stream.js'
import { decode, encode, modelsIn, send, targetOf, type Target } from './request.js'
import type { Endpoint, Runtime } from './runtime.js'
import type { RequestOptions } from './types.js'

/**
 * Calls an operation outside the cache, then tells the cache what it may have written. For a
 * stream it gives an async generator, and the call lasts until that ends.
 */
export async function call(
  runtime: Runtime,
  endpoint: Endpoint,
  args: unknown,
  options?: RequestOptions & Pick<Target, 'fetch'>,
  onSuccess?: () => void,
): Promise<unknown> {
  const signal = options?.signal
  const target = { ...targetOf(endpoint, runtime), files: [], fetch: options?.fetch }
  const body = encode(target, args)
  signal?.throwIfAborted()
  const request = new AbortController()
  const abort = (): void => request.abort(signal?.reason)
  const unsubscribe = runtime.sessionEnd.subscribe(abort)
  signal?.addEventListener('abort', abort)
  // With no word from the handler, the call may have written anything.
  let written = ['*']
  let stream: AsyncGenerator | undefined

  function close(): void {
    unsubscribe()
    signal?.removeEventListener('abort', abort)
    if (written.length || onSuccess) runtime.writes.emit(written)
  }

  try {
    const response = await send(target, body, request.signal)
    if (response.headers.get('content-type')?.includes('event-stream')) {
      return (stream = readStream(
        runtime,
        target,
        response as Response,
        request.signal,
        (hasEnded) => {
          if (hasEnded) written = []
          else abort()
          close()
        },
      ))
    }
    const refused = response.status >= 400 && response.status < 500
    written = modelsIn(response, 'x-app-writes') ?? (refused ? [] : written)
    const result = await decode(target, response)
    request.signal.throwIfAborted()
    onSuccess?.()
    return result
  } finally {
    if (!stream) close()
  }
}
