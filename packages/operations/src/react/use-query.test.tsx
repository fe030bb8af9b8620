// @vitest-environment happy-dom
import { render, renderHook, screen } from '@testing-library/react'
import { useQuery as useBaseQuery } from '@tanstack/react-query'
import { Component, Suspense, type ReactNode } from 'react'
import { describe, expect, test, vi } from 'vitest'
import { api, countOf, hold, serveTaskApp, state, ticks } from '../../test/task-app.js'
import {
  HttpError,
  infiniteQueryOptions,
  queryOptions,
  useInfiniteQuery,
  useQuery,
  useSuspenseInfiniteQuery,
  useSuspenseQuery,
} from '../index.js'

const app = serveTaskApp()

describe('useQuery', () => {
  test('gives the result, and follows its arguments', async () => {
    const { now, rerender } = app.render((id: number) => useQuery(api.getTask, { id }).data, 1)
    await expect.poll(now).toEqual({ id: 1, isDone: false })
    rerender(2)
    await expect.poll(now).toEqual({ id: 2, isDone: false })
  })

  test('works with no provider', async () => {
    const { result } = renderHook(() => useQuery(api.getTags).data)
    await expect.poll(() => result.current).toEqual(['home'])
  })

  test('a query that returns nothing succeeds with null', async () => {
    const { now } = app.render(() => ({ ...useQuery(api.getNothing) }))
    await expect.poll(now).toMatchObject({ status: 'success', data: null })
  })

  test('arguments that JSON cannot tell apart get their own answers', async () => {
    const values = [1n, 2n, 1, '1', new Set([1]), new Set([2]), [1], new Map([[1, 2]]), NaN, null]
    const hooks = values.map((value) => app.render(() => useQuery(api.echo, { value }).data))
    await expect
      .poll(() => hooks.map(({ now }) => now()))
      .toEqual(values.map((value) => ({ value })))
  })

  test('the order of keys does not make a second query', async () => {
    const { now } = app.render(() => [
      useQuery(api.echo, { a: 1n, b: new Date(0) }).isSuccess,
      useQuery(api.echo, { b: new Date(0), a: 1n }).isSuccess,
    ])
    await expect.poll(now).toEqual([true, true])
    expect(countOf('echo')).toBe(1)
  })

  test("passes react-query's options on", async () => {
    const { now, rerender } = app.render(
      (enabled: boolean) => useQuery(api.getTasks, undefined, { enabled, select: ticks }),
      false,
    )
    expect(now().fetchStatus).toBe('idle')
    rerender(true)
    await expect.poll(() => now().data).toBe('---')
  })

  test('gives the status, message and data of an HttpError', async () => {
    const { now } = app.render(() => useQuery(api.getTask, { id: 9 }).error)
    await expect.poll(now).toBeInstanceOf(HttpError)
    expect(now()).toMatchObject({ statusCode: 404, message: 'No such task', data: { id: 9 } })
  })

  test.each([
    [401, undefined, 1],
    [429, undefined, 1],
    [403, 5, 1],
    [500, undefined, 4],
    [503, 1, 2],
    [503, false, 1],
    [404, (failures: number) => failures < 2, 3],
  ])('after a %i with retry: %s, it has asked %i times', async (status, retry, times) => {
    const { now } = app.render(() => useQuery(api.refuse, status, { retry }).isError)
    await expect.poll(now).toBe(true)
    expect(countOf('refuse')).toBe(times)
  })

  test('aborts a query that nothing shows any more', async () => {
    const gate = hold('getTasks')
    const { unmount } = app.render(() => useQuery(api.getTasks))
    await gate.reached
    unmount()
    await expect.poll(() => state.abandoned).toEqual(['/operations/get-tasks'])
  })

  test('says what is wrong when given something else, or `live` without realtime', () => {
    vi.spyOn(console, 'error').mockImplementation(() => {})
    expect(() => app.render(() => useQuery((() => api.getTasks()) as never))).toThrow(
      /Expected an operation such as `operations.getTasks`/,
    )
    expect(() => app.render(() => useQuery(api.getTasks, undefined, { live: true }))).toThrow(
      /needs `realtime: defineRealtime\(\)`/,
    )
    vi.restoreAllMocks()
  })
})

describe('useSuspenseQuery', () => {
  class Boundary extends Component<{ children: ReactNode }> {
    override state = { message: '' }
    static getDerivedStateFromError = ({ message }: Error) => ({ message })
    override render = () => this.state.message || this.props.children
  }
  const Task = ({ id }: { id: number }) => `Task ${useSuspenseQuery(api.getTask, { id }).data.id}`
  const page = (id: number) => (
    <Boundary>
      <Suspense fallback="Loading">
        <Task id={id} />
      </Suspense>
    </Boundary>
  )

  test('suspends until there is data', async () => {
    const { container } = render(page(2))
    expect(container.textContent).toBe('Loading')
    await expect.poll(() => container.textContent).toBe('Task 2')
  })

  test('throws a refusal to the boundary without retrying', async () => {
    render(page(9), { onCaughtError: () => {} })
    await expect.poll(() => screen.queryByText('No such task')).not.toBeNull()
    expect(countOf('getTask')).toBe(1)
  })
})

describe('infinite queries', () => {
  const paging = (size: number) => ({
    initialPageParam: 0,
    getPageArgs: (from: number) => ({ from, size }),
    getNextPageParam: (page: { next: number | null }) => page.next,
  })

  test('load page by page, and an action refetches every page', async () => {
    const { now } = app.render(() => ({ ...useInfiniteQuery(api.getPage, paging(2)) }))
    const pages = () => now().data?.pages.map((page) => ticks(page.tasks))
    await expect.poll(pages).toEqual(['--'])
    await now().fetchNextPage()
    await expect.poll(pages).toEqual(['--', '-'])
    expect(now().hasNextPage).toBe(false)
    await api.saveTask({ id: 3, isDone: true })
    await expect.poll(pages).toEqual(['--', 'x'])
  })

  test('a refetch that the next page interrupted is made again', async () => {
    const { now } = app.render(() => ({ ...useInfiniteQuery(api.getPage, paging(2)) }))
    await expect.poll(() => now().isSuccess).toBe(true)
    const refetch = hold('getPage')
    await api.saveTask({ id: 1, isDone: true })
    await refetch.reached
    await now().fetchNextPage()
    await expect.poll(() => now().data?.pages.map((page) => ticks(page.tasks))).toEqual(['x-', '-'])
  })

  test('have a key apart from the plain query, and one for each list', () => {
    const keys = [
      queryOptions(api.getPage, { from: 0, size: 2 }),
      infiniteQueryOptions(api.getPage, paging(2)),
      infiniteQueryOptions(api.getPage, paging(3)),
    ].map(({ queryKey }) => JSON.stringify(queryKey))
    expect(new Set(keys).size).toBe(3)
  })

  test('can be prefetched for the suspense form', async () => {
    await app.queryClient.prefetchInfiniteQuery(infiniteQueryOptions(api.getPage, paging(1)))
    const { now } = app.render(() => useSuspenseInfiniteQuery(api.getPage, paging(1)).data)
    expect(now().pages).toEqual([{ tasks: [{ id: 1, isDone: false }], next: 1 }])
  })
})

describe('queryOptions', () => {
  test('prefetches for a hook', async () => {
    await app.queryClient.prefetchQuery(queryOptions(api.getTasks))
    expect(app.render(() => ticks(useQuery(api.getTasks).data)).seen[0]).toBe('---')
    expect(countOf('getTasks')).toBe(1)
  })

  test('a failing prefetch does not keep a loader waiting', async () => {
    await expect(app.queryClient.fetchQuery(queryOptions(api.refuse, 500))).rejects.toThrow()
    expect(countOf('refuse')).toBe(1)
  })

  test("keeps react-query's own hooks fresh too", async () => {
    const { now } = app.render(() => ticks(useBaseQuery(queryOptions(api.getTasks)).data))
    await expect.poll(now).toBe('---')
    await api.saveTask({ id: 2, isDone: true })
    await expect.poll(now).toBe('-x-')
  })

  test('the key without arguments matches every call of the operation', async () => {
    await app.queryClient.prefetchQuery(queryOptions(api.echo, 1))
    await app.queryClient.prefetchQuery(queryOptions(api.echo, 2))
    const { queryKey } = queryOptions(api.echo)
    expect(queryKey).toEqual(['operations/echo'])
    expect(app.queryClient.getQueriesData({ queryKey }).map(([, data]) => data)).toEqual([1, 2])
  })
})
