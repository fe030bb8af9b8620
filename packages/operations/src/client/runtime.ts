// Calls and the cache meet only here, so a program that only makes calls bundles no react-query.
import type { QueryClient } from '@tanstack/react-query'
import type { ClientOptions } from './types.js'

/** Where one operation is served. */
export interface Endpoint {
  /** Such as `getTasks` or `tasks.getAll`. */
  name: string
  path: string
  /** Those of `createClient()`. Without them, the runtime's apply. */
  options?: ClientOptions | undefined
  /** Answers instead of the network: see `mockQuery`. */
  mock?: (body: string, signal: AbortSignal, files?: Blob[]) => Promise<Response>
}

/** As much of a `Response` as the client reads. */
export interface Reply extends Pick<Response, 'ok' | 'status' | 'url' | 'text'> {
  headers: Pick<Headers, 'get'>
  /** The result, from a transport that need not parse it. */
  decoded?: object | undefined
}

export interface RuntimeOptions extends ClientOptions {
  queryClient?: QueryClient
  /** Carries the calls of `operations` in place of `fetch`. */
  transport?(
    endpoint: Endpoint,
    body: string,
    signal: AbortSignal,
    headers?: Record<string, string>,
  ): Promise<Reply>
}

/**
 * An optimistic update. Hooks draw these over the cached data and never write them into it, so a
 * refetch cannot erase one, and undoing one cannot disturb another.
 */
export interface Overlay {
  readonly queryHash: string
  apply(data: unknown): unknown
  /** When its action succeeded, by `tick`. It stays until data asked for after that arrives. */
  confirmedAt?: number
}

interface Channel<Value = void> {
  emit(value: Value): void
  subscribe(listener: (value: Value) => void): () => void
}

/** All that a client knows of one visitor. A browser has one, and a server one for each request. */
export interface Runtime {
  readonly options: RuntimeOptions
  /** The caches that hold its answers. */
  readonly clients: Set<WeakRef<QueryClient>>
  /** By the hash of their query. */
  readonly overlays: Map<string, readonly Overlay[]>
  readonly overlayChanges: Channel
  /** The models that a settled call may have written. */
  readonly writes: Channel<readonly string[]>
  /** When each model was last written, by `tick`. The empty name has the last write of all. */
  readonly lastWrite: Map<string, number>
  /** Changes whenever the identity does. */
  session: number
  /** Fires when the identity changes, to abort the calls in flight. */
  readonly sessionEnd: Channel
  /** Fires once the caches have forgotten the last identity. */
  readonly resets: Channel
}

function createChannel<Value = void>(): Channel<Value> {
  const listeners = new Set<(value: Value) => void>()
  return {
    emit: (value) => listeners.forEach((listener) => listener(value)),
    subscribe(listener) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
  }
}

const owners = new WeakMap<QueryClient, Runtime>()

/** Makes a runtime. Hooks use it under a `QueryClientProvider` of its `queryClient`. */
export function createRuntime(options: RuntimeOptions): Runtime {
  const runtime: Runtime = {
    options,
    clients: new Set(),
    overlays: new Map(),
    overlayChanges: createChannel(),
    writes: createChannel(),
    lastWrite: new Map(),
    session: 0,
    sessionEnd: createChannel(),
    resets: createChannel(),
  }
  if (options.queryClient) owners.set(options.queryClient, runtime)
  return runtime
}

const browserRuntime = createRuntime({})

let findRuntime: (() => Runtime | undefined) | undefined

/** Lets a server tell which request's runtime the running code belongs to. */
export function setRuntimeFinder(finder: () => Runtime | undefined): void {
  findRuntime = finder
}

/** The runtime of module-level functions such as `operations.getTasks()`. */
export function currentRuntime(): Runtime {
  return findRuntime?.() ?? browserRuntime
}

/**
 * The runtime that a cache was made for. Any other cache is the browser's, even during a request:
 * it may outlive that request, and must not go on fetching as its visitor.
 */
export function runtimeOf(client: QueryClient): Runtime {
  return owners.get(client) ?? browserRuntime
}

/**
 * Runs `listener` with the models that each settled action may have written (`*` for any), until
 * the returned function is called.
 *
 * @example
 * onWrite((models) => models.includes('User') && reloadProfile())
 */
export function onWrite(listener: (models: readonly string[]) => void): () => void {
  return currentRuntime().writes.subscribe(listener)
}
