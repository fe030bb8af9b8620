import { endpointOf } from '../client/proxy.js'
import { targetOf } from '../client/request.js'
import type { Endpoint } from '../client/runtime.js'
import type { ClientAction, ClientQuery } from '../client/types.js'
import { HttpError } from '../http-error.js'
import { deserialize, serialize, type WireOptions } from '../wire/index.js'

/** A result, or a function that gives one. The function may throw an `HttpError`. */
type Reply<In, Out> = Out | ((args: In) => Out | Promise<Out>)

export interface OperationMock<In> {
  /** The arguments of each call so far. */
  readonly calls: readonly In[]
}

const mocked = new Set<Endpoint>()

// The reply crosses the real wire format, so a value that could not travel fails here too.
function mock<In, Out>(
  operation: object,
  reply: Reply<In, Out>,
  writes: string,
): OperationMock<In> {
  const endpoint = endpointOf(operation)
  const wire = targetOf(endpoint).options as WireOptions
  const headers = { 'x-app-reads': '*', 'x-app-writes': writes }
  const calls: In[] = []
  mocked.add(endpoint)
  endpoint.mock = async (body) => {
    const args = deserialize(JSON.parse(body), wire) as In
    calls.push(args)
    try {
      const result = typeof reply === 'function' ? await (reply as (args: In) => Out)(args) : reply
      return new Response(serialize(result, wire), { headers })
    } catch (error) {
      if (!(error instanceof HttpError)) throw error
      const { statusCode: status, message, data } = error as HttpError
      return Response.json({ message: message || undefined, data }, { status, headers })
    }
  }
  return { calls }
}

/**
 * Answers a query without a server, until `clearMocks()`.
 *
 * @example
 * mockQuery(operations.getTasks, [{ id: 1, description: 'Milk' }])
 * mockQuery(operations.getTask, () => { throw new HttpError(404) })
 */
export function mockQuery<In, Out>(
  query: ClientQuery<In, Out>,
  reply: NoInfer<Reply<In, Out>>,
): OperationMock<In> {
  return mock(query, reply, '')
}

/**
 * Answers an action without a server, until `clearMocks()`. Each call refetches every query.
 *
 * @example
 * const { calls } = mockAction(operations.createTask, (args) => ({ id: 2, ...args }))
 */
export function mockAction<In, Out>(
  action: ClientAction<In, Out>,
  reply: NoInfer<Reply<In, Out>>,
): OperationMock<In> {
  return mock(action, reply, '*')
}

/**
 * Removes every mock.
 *
 * @example
 * afterEach(clearMocks)
 */
export function clearMocks(): void {
  for (const endpoint of mocked) delete endpoint.mock
  mocked.clear()
}
