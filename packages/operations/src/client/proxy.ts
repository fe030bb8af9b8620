import { operationUrl } from '../operation-url.js'
import { call } from './call.js'
import { decode } from './request.js'
import { currentRuntime, type Endpoint } from './runtime.js'
import type { Client, ClientOptions, RegisteredOperations, RequestOptions } from './types.js'

const endpoints = new WeakMap<object, Endpoint>()
const crudParts = ['get', 'getAll', 'create', 'update', 'delete']

// `await`, JSON.stringify, React and its dev tools probe any object for these.
const probes = /^(then$|toJSON$|\$\$|@@)/

function bind(name: string, options?: ClientOptions): Record<string, unknown> {
  const endpoint = { name, path: operationUrl(name), options }
  function operation(args: unknown, request?: RequestOptions): unknown {
    const result = call(currentRuntime(), endpoint, args, request)
    // Only the types know whether this is a stream, so the result serves `for await` as well.
    return Object.defineProperty(result, Symbol.asyncIterator, {
      async *value() {
        yield* (await result) as AsyncIterable<unknown>
      },
    })
  }
  endpoints.set(operation, endpoint)
  return operation as never
}

function createProxy(options?: ClientOptions): object {
  // It inherits from Object, so `toString` and its kind are answered as by any object.
  const known: Record<PropertyKey, unknown> = {}
  const get = (_target: object, name: string | symbol): unknown => {
    if (typeof name === 'string' && !(name in known) && !probes.test(name)) {
      const operation = (known[name] = bind(name, options))
      // Only the types know whether a name is a crud, so each can serve as either.
      for (const part of crudParts) operation[part] = bind(`${name}.${part}`, options)
    }
    return known[name]
  }
  return new Proxy({}, { get })
}

export function endpointOf(operation: object): Endpoint {
  const endpoint = endpoints.get(operation)
  if (endpoint) return endpoint
  throw new TypeError(
    `Expected an operation such as \`operations.getTasks\`, not this ${typeof operation}.`,
  )
}

/**
 * Reads a superjson response that you fetched yourself, or throws its `HttpError`.
 *
 * @example
 * const user = await readAnswer(await fetch('/auth/me'))
 */
export function readAnswer(response: Response): Promise<unknown> {
  return decode({ name: response.url, options: currentRuntime().options }, response)
}

/**
 * Makes a typed client, in a browser or in Node. Import the operations with `import type`.
 *
 * @example
 * const api = createClient<typeof ops>({ url: 'https://example.com' })
 * const tasks = await api.getTasks()
 */
export function createClient<Operations>(options: ClientOptions = {}): Client<Operations> {
  return createProxy(options) as Client<Operations>
}

/**
 * The app's operations as async functions. It holds no server code: only the types come from there.
 *
 * @example
 * await operations.createTask({ description: 'Milk' })
 */
export const operations = createProxy() as Client<RegisteredOperations>
