import nodeConsole from 'node:console'
import { action, createOperationsHandler, HttpError, query } from '@app/operations/server'
import { QueryClient, QueryClientProvider } from '@tanstack/react-query'
import { cleanup, renderHook } from '@testing-library/react'
import { Suspense, type ReactNode } from 'react'
import { listen } from 'test-support/http'
import { afterAll, afterEach, beforeAll, beforeEach, vi } from 'vitest'
import { configureClient, operations, resetSession, type Client } from '../src/index.js'

export interface Task {
  id: number
  isDone: boolean
}

const initialState = () => ({
  user: 'ann',
  tasks: [1, 2, 3].map((id): Task => ({ id, isDone: false })),
  calls: [] as string[],
  /** The paths of the requests that the client gave up on. */
  abandoned: [] as string[],
  /** Cuts the connection of the next action once it has written. */
  loseResponse: false,
})

export const state = initialState()

interface Gate {
  reach(): void
  opened: Promise<void>
}
const gates = new Map<string, Gate[]>()

/** Holds the next call of an operation: a query after it has read, an action before it writes. */
export function hold(name: string) {
  let reach!: () => void, release!: () => void, refuse!: (error: Error) => void
  const reached = new Promise<void>((resolve) => (reach = resolve))
  const opened = new Promise<void>((resolve, reject) => ([release, refuse] = [resolve, reject]))
  gates.set(name, [...(gates.get(name) ?? []), { reach, opened }])
  return { reached, release, fail: (status = 409) => refuse(new HttpError(status, 'Refused')) }
}

async function pass<T>(name: string, result?: T) {
  state.calls.push(name)
  const snapshot = structuredClone(result)
  const gate = gates.get(name)?.shift()
  gate?.reach()
  await gate?.opened
  return snapshot as T
}

export const countOf = (name: string) => state.calls.filter((call) => call === name).length

let lastSocket: { destroy(): void }

const definitions = {
  getTasks: query({ entities: ['Task'], handler: () => pass('getTasks', state.tasks) }),
  getTask: query({
    entities: ['Task'],
    async handler({ id }: { id: number }) {
      const task = await pass('getTask', state.tasks[id - 1])
      if (!task) throw new HttpError(404, 'No such task', { id })
      return task
    },
  }),
  getPage: query({
    entities: ['Task'],
    handler: ({ from, size }: { from: number; size: number }) =>
      pass('getPage', {
        tasks: state.tasks.slice(from, from + size),
        next: from + size < state.tasks.length ? from + size : null,
      }),
  }),
  getTags: query({ entities: ['Tag'], handler: () => pass('getTags', ['home']) }),
  getAnything: query({ handler: () => pass('getAnything', 1) }),
  getNothing: query({ entities: [], handler: () => pass<void>('getNothing') }),
  getDiary: query({
    entities: ['Diary'],
    handler: ({ page }: { page: number }) => pass('getDiary', `${state.user} ${page}`),
  }),
  echo: query({ entities: [], handler: (args: unknown) => pass('echo', args) }),
  refuse: query({
    entities: [],
    async handler(status: number): Promise<string> {
      throw new HttpError(await pass('refuse', status))
    },
  }),
  saveTask: action({
    entities: ['Task'],
    async handler({ thenFail, ...task }: Task & { thenFail?: boolean }) {
      const socket = lastSocket
      await pass('saveTask')
      state.tasks[task.id - 1] = task
      if (state.loseResponse) socket.destroy()
      if (thenFail) throw new HttpError(500, 'Half done')
      return task
    },
  }),
  saveTag: action({ entities: ['Tag'], handler: () => pass<void>('saveTag') }),
  saveAnything: action({ handler: () => pass<void>('saveAnything') }),
}

export const api = operations as Client<typeof definitions>

/** Serves the operations above over HTTP, with a fresh state and cache for each test. */
export function serveTaskApp() {
  const handler = createOperationsHandler({ operations: definitions })
  let server: Awaited<ReturnType<typeof listen>>
  const app = {
    queryClient: new QueryClient(),
    /** Renders a hook, and keeps what it gave on every render. */
    render<Result, Props>(hook: (props: Props) => Result, initialProps?: Props) {
      const seen: Result[] = []
      const wrapper = ({ children }: { children: ReactNode }) => (
        <QueryClientProvider client={app.queryClient}>
          <Suspense>{children}</Suspense>
        </QueryClientProvider>
      )
      const record = (props: Props) => {
        const result = hook(props)
        seen.push(result)
        return result
      }
      const rendered = renderHook(record, { wrapper, initialProps })
      return { ...rendered, seen, now: () => seen.at(-1)! }
    },
  }

  beforeAll(async () => {
    server = await listen((req, res) => {
      const { abandoned } = state
      lastSocket = req.socket
      res.on('close', () => res.writableEnded || abandoned.push(req.url!))
      handler(req, res)
    })
    window.location.href = server.url
  })
  beforeEach(() => {
    Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: false })
    Object.assign(state, initialState())
    gates.clear()
    // happy-dom reports each refused or aborted request, as a browser's console does.
    vi.spyOn(nodeConsole, 'error').mockImplementation((...args) => {
      if (!/^POST http|socket hang up/.test(String(args[0]))) console.warn(...args)
    })
    const queries = { staleTime: Infinity, retryDelay: 1 }
    app.queryClient = new QueryClient({ defaultOptions: { queries } })
    configureClient({ queryClient: app.queryClient })
  })
  afterEach(() => {
    cleanup()
    app.queryClient.clear()
    resetSession()
  })
  afterAll(() => server.close())
  return app
}

/** A list without its consecutive repeats: what a person would have seen change. */
export const changesIn = <T,>(values: T[]) =>
  values.filter((value, i) => !i || value !== values[i - 1])

/** Tasks as a string such as `x--`, with an `x` for each that is done. */
export const ticks = (tasks?: Task[]) => tasks?.map((task) => (task.isDone ? 'x' : '-')).join('')
