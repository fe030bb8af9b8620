import { operationUrl } from '../operation-url.js'
import { call } from './call.js'
import type { Endpoint } from './request.js'
import type { Client, ClientOptions, RegisteredOperations, RequestOptions } from './types.js'

const endpoints = new WeakMap<object, Endpoint>()
const crudParts = ['get', 'getAll', 'create', 'update', 'delete']

// `await`, JSON.stringify, React and its dev tools probe any object for these.
const probes = /^(then$|toJSON$|\$\$|@@)/

/** The options of `operations`. */
export const appOptions: ClientOptions = {}

function bind(name: string, options: ClientOptions): object {
  const endpoint = { name, path: operationUrl(name), options }
  const operation = (args: unknown, request?: RequestOptions): Promise<unknown> =>
    call(endpoint, args, request?.signal)
  endpoints.set(operation, endpoint)
  return operation
}

function createProxy(options: ClientOptions): object {
  const known = new Map<string, object>()
  return new Proxy(
    {},
    {
      get(target, name) {
        if (typeof name !== 'string' || name in target || probes.test(name)) {
          return Reflect.get(target, name) as unknown
        }
        if (!known.has(name)) {
          // Only the types know whether a name is a crud, so each can serve as either.
          const parts = crudParts.map((part) => [part, bind(`${name}.${part}`, options)])
          known.set(name, Object.assign(bind(name, options), Object.fromEntries(parts)) as object)
        }
        return known.get(name)
      },
    },
  )
}

export function endpointOf(operation: object): Endpoint {
  const endpoint = endpoints.get(operation)
  if (endpoint) return endpoint
  throw new TypeError(
    `Expected an operation such as \`operations.getTasks\`, but got this ${typeof operation}. Pass it without calling or wrapping it.`,
  )
}

/**
 * Makes a typed client, in a browser or in Node. Import the operations with `import type`.
 *
 * @example
 * const api = createClient<typeof ops>({ url: 'https://example.com' })
 * const tasks = await api.getTasks()
 */
export function createClient<Operations>(options: ClientOptions = {}): Client<Operations> {
  return createProxy({ ...options }) as Client<Operations>
}

/**
 * The app's operations as async functions. It holds no server code: only the types come from there.
 *
 * @example
 * await operations.createTask({ description: 'Milk' })
 */
export const operations = createProxy(appOptions) as Client<RegisteredOperations>
