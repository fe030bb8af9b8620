// @vitest-environment happy-dom
import { useQuery as useBaseQuery } from '@tanstack/react-query'
import { expect, test } from 'vitest'
import { api, countOf, hold, serveTaskApp, state, ticks } from '../../../test/task-app.js'
import { queryOptions, useQuery } from '../../index.js'

const app = serveTaskApp()

const idle = () => expect.poll(() => app.queryClient.isFetching()).toBe(0)

async function showEverything() {
  const { now } = app.render(() => ({
    tasks: ticks(useQuery(api.getTasks).data),
    tags: useQuery(api.getTags).data,
    anything: useQuery(api.getAnything).data,
    foreign: useBaseQuery({ queryKey: ['weather'], queryFn: () => state.calls.push('weather') }),
  }))
  await idle()
  state.calls = []
  return () => now().tasks
}

test('an action refetches the queries that share an entity with it, and no others', async () => {
  const tasks = await showEverything()
  await api.saveTask({ id: 1, isDone: true })
  await expect.poll(tasks).toBe('x--')
  await idle()
  expect(state.calls.toSorted()).toEqual(['getAnything', 'getTasks', 'saveTask'])
})

test('an action that may write anything refetches every operation', async () => {
  await showEverything()
  await api.saveAnything()
  await idle()
  expect(state.calls.toSorted()).toEqual(['getAnything', 'getTags', 'getTasks', 'saveAnything'])
})

test('a query called as a function refetches nothing', async () => {
  await showEverything()
  await api.getTasks()
  await idle()
  expect(state.calls).toEqual(['getTasks'])
})

test('an action that fails after writing refetches too', async () => {
  const tasks = await showEverything()
  await expect(api.saveTask({ id: 1, isDone: true, thenFail: true })).rejects.toThrow('Half done')
  await expect.poll(tasks).toBe('x--')
})

test('so does one whose response is lost', async () => {
  const tasks = await showEverything()
  state.loseResponse = true
  await expect(api.saveTask({ id: 1, isDone: true })).rejects.toThrow()
  await expect.poll(tasks).toBe('x--')
})

test("an action that ends during a query's first fetch leaves it on fresh data", async () => {
  const first = hold('getTasks')
  const { now } = app.render(() => ticks(useQuery(api.getTasks).data))
  await first.reached
  await api.saveTask({ id: 1, isDone: true })
  first.release()
  await expect.poll(now).toBe('x--')
  await idle()
  expect(countOf('getTasks')).toBe(2)
})

test('the same holds when that first fetch ends in a 404', async () => {
  const first = hold('getTask')
  const { now } = app.render(() => useQuery(api.getTask, { id: 4 }).data)
  await first.reached
  await api.saveTask({ id: 4, isDone: true })
  first.release()
  await expect.poll(now).toEqual({ id: 4, isDone: true })
})

test('an unrelated action during a first fetch costs nothing', async () => {
  const first = hold('getTasks')
  const { now } = app.render(() => ticks(useQuery(api.getTasks).data))
  await first.reached
  await api.saveTag()
  first.release()
  await expect.poll(now).toBe('---')
  await idle()
  expect(countOf('getTasks')).toBe(1)
})

test('a refetch that began before the action is replaced', async () => {
  const tasks = await showEverything()
  const old = hold('getTasks')
  void app.queryClient.refetchQueries({ queryKey: queryOptions(api.getTasks).queryKey })
  await old.reached
  await api.saveTask({ id: 2, isDone: true })
  await expect.poll(tasks).toBe('-x-')
  await expect.poll(() => state.abandoned).toEqual(['/operations/get-tasks'])
})

test('a query that failed runs again after an action on its entity', async () => {
  const { now } = app.render(() => useQuery(api.getTask, { id: 4 }).status)
  await expect.poll(now).toBe('error')
  await api.saveTask({ id: 4, isDone: false })
  await expect.poll(now).toBe('success')
})

test('a query that nothing shows waits until something does', async () => {
  await app.queryClient.prefetchQuery(queryOptions(api.getTasks))
  await api.saveTask({ id: 3, isDone: true })
  expect(app.queryClient.isFetching()).toBe(0)
  await expect.poll(app.render(() => ticks(useQuery(api.getTasks).data)).now).toBe('--x')
})

test('data that never came from the server is refetched by any action', async () => {
  const { now } = app.render(() =>
    ticks(useQuery(api.getTasks, undefined, { initialData: [] }).data),
  )
  expect(now()).toBe('')
  await api.saveTag()
  await expect.poll(now).toBe('---')
})
