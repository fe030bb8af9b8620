import { useState } from 'react'
import { endpointOf } from '../client/proxy.js'
import { runtimeOf } from '../client/runtime.js'
import type { ArgsThen, ClientAction, OperationError, RequestOptions } from '../client/types.js'
import { callOptimistically, type OptimisticUpdateDefinition } from './optimistic-update.js'
import { useQueryClient, useSession } from './use-cache.js'

/** The function that calls an action, with the state of its calls. */
export interface UseActionResult<In, Out> {
  (...call: ArgsThen<In, RequestOptions>): Promise<Out>
  /** True while any call made through this hook is unanswered. */
  readonly isPending: boolean
  /** The last failure since the latest call began. */
  readonly error: OperationError | null
  /** Clears `error`. */
  reset(): void
}

// A tuple, because TypeScript infers each update's query only when it has its own type parameters.
interface ActionOptions<In, A, AArgs, B, BArgs, C, CArgs> {
  optimisticUpdates?: readonly [
    OptimisticUpdateDefinition<In, A, AArgs>?,
    OptimisticUpdateDefinition<In, B, BArgs>?,
    OptimisticUpdateDefinition<In, C, CArgs>?,
    ...OptimisticUpdateDefinition<In, unknown>[],
  ]
}

interface Failure {
  error: OperationError
  session: number
}

/**
 * Gives a function that calls the action, with `isPending` and `error` on it. It rejects when the
 * action fails, so that code after `await` runs only on success.
 *
 * @example
 * const updateTask = useAction(operations.updateTask, {
 *   optimisticUpdates: [{
 *     getQuerySpecifier: ({ id }) => [operations.getTask, { id }],
 *     updateQuery: (change, task) => ({ ...task, ...change }),
 *   }],
 * })
 */
export function useAction<In, Out, A, AArgs, B, BArgs, C, CArgs>(
  action: ClientAction<In, Out>,
  options?: ActionOptions<NoInfer<In>, A, AArgs, B, BArgs, C, CArgs>,
): UseActionResult<In, Out>
export function useAction(action: object, options?: { optimisticUpdates?: unknown }): unknown {
  const client = useQueryClient()
  const session = useSession()
  const [pending, setPending] = useState(0)
  const [failure, setFailure] = useState<Failure>()
  const endpoint = endpointOf(action)
  const updates = (options?.optimisticUpdates ?? []) as OptimisticUpdateDefinition<
    unknown,
    unknown
  >[]
  const reset = (): void => setFailure(undefined)

  function call(args: unknown, request?: RequestOptions): Promise<unknown> {
    const { session } = runtimeOf(client)
    reset()
    setPending((count) => count + 1)
    const result = callOptimistically(client, endpoint, updates, args, request)
    // This also counts as handling a failure, so a caller may ignore the promise.
    void result
      .catch((error: OperationError) => setFailure({ error, session }))
      .then(() => setPending((count) => count - 1))
    return result
  }

  const error = failure?.session === session ? failure.error : null
  return Object.assign(call, { isPending: pending > 0, error, reset })
}
