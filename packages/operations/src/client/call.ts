import { sessionEnd, writes } from './events.js'
import { decode, encode, modelsIn, send, type Endpoint } from './request.js'

/** Calls an operation outside the cache, then tells the cache what it may have written. */
export async function call(
  endpoint: Endpoint,
  args: unknown,
  signal?: AbortSignal,
  onSuccess?: () => void,
): Promise<unknown> {
  const body = encode(endpoint, args)
  signal?.throwIfAborted()
  const request = new AbortController()
  const abort = (): void => request.abort(signal?.reason)
  const unsubscribe = sessionEnd.subscribe(abort)
  signal?.addEventListener('abort', abort)
  // With no word from the handler, the call may have written anything.
  let written = ['*']
  try {
    const response = await send(endpoint, body, request.signal)
    const refused = response.status >= 400 && response.status < 500
    written = modelsIn(response, 'x-app-writes') ?? (refused ? [] : written)
    const result = await decode(endpoint, response)
    request.signal.throwIfAborted()
    onSuccess?.()
    return result
  } finally {
    unsubscribe()
    signal?.removeEventListener('abort', abort)
    if (written.length || onSuccess) writes.emit(written)
  }
}
