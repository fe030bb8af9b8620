import { decode, encode, modelsIn, send, targetOf } from './request.js'
import type { Endpoint, Runtime } from './runtime.js'

/** Calls an operation outside the cache, then tells the cache what it may have written. */
export async function call(
  runtime: Runtime,
  endpoint: Endpoint,
  args: unknown,
  signal?: AbortSignal,
  onSuccess?: () => void,
): Promise<unknown> {
  const target = targetOf(endpoint, runtime)
  const body = encode(target, args)
  signal?.throwIfAborted()
  const request = new AbortController()
  const abort = (): void => request.abort(signal?.reason)
  const unsubscribe = runtime.sessionEnd.subscribe(abort)
  signal?.addEventListener('abort', abort)
  // With no word from the handler, the call may have written anything.
  let written = ['*']
  try {
    const response = await send(target, body, request.signal)
    const refused = response.status >= 400 && response.status < 500
    written = modelsIn(response, 'x-app-writes') ?? (refused ? [] : written)
    const result = await decode(target, response)
    request.signal.throwIfAborted()
    onSuccess?.()
    return result
  } finally {
    unsubscribe()
    signal?.removeEventListener('abort', abort)
    if (written.length || onSuccess) runtime.writes.emit(written)
  }
}
