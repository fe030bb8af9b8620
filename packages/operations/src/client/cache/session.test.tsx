// @vitest-environment happy-dom
import { keepPreviousData } from '@tanstack/react-query'
import { expect, test, vi } from 'vitest'
import {
  api,
  changesIn,
  countOf,
  hold,
  serveTaskApp,
  state,
  ticks,
} from '../../../test/task-app.js'
import {
  onSessionReset,
  queryOptions,
  resetSession,
  useAction,
  useQuery,
  useSuspenseQuery,
} from '../../index.js'

const app = serveTaskApp()

function logInAsBob() {
  state.user = 'bob'
  resetSession()
}

test("the first user's answer, still in flight, is never rendered", async () => {
  const first = hold('getDiary')
  const { now, seen } = app.render(() => useQuery(api.getDiary, { page: 1 }).data)
  await first.reached
  logInAsBob()
  first.release()
  await expect.poll(now).toBe('bob 1')
  expect(changesIn(seen)).toEqual([undefined, 'bob 1'])
})

test('nor is it by a suspended component, or given to a loader', async () => {
  const gates = [hold('getDiary'), hold('getDiary')]
  const { now, seen } = app.render(() => useSuspenseQuery(api.getDiary, { page: 1 }).data)
  const loading = app.queryClient.ensureQueryData(queryOptions(api.getDiary, { page: 2 }))
  await Promise.all(gates.map((gate) => gate.reached))
  logInAsBob()
  for (const gate of gates) gate.release()
  expect(await loading).toBe('bob 2')
  await expect.poll(now).toBe('bob 1')
  expect(changesIn(seen)).toEqual(['bob 1'])
})

test('what is shown goes at once, and what is only cached goes too', async () => {
  await app.queryClient.prefetchQuery(queryOptions(api.getDiary, { page: 2 }))
  app.queryClient.setQueryData(['notes'], 'private')
  const { now, seen } = app.render(() => useQuery(api.getDiary, { page: 1 }).data)
  await expect.poll(now).toBe('ann 1')
  seen.length = 0
  logInAsBob()
  expect(app.queryClient.getQueriesData({}).map(([, data]) => data)).toEqual([undefined])
  await expect.poll(now).toBe('bob 1')
  expect(changesIn(seen)).toEqual([undefined, 'bob 1'])
})

test.each([Infinity, 0])('keepPreviousData keeps nothing, with gcTime %d', async (gcTime) => {
  const options = { placeholderData: keepPreviousData, gcTime }
  const { now, seen, rerender } = app.render(
    (page: number) => useQuery(api.getDiary, { page }, options).data,
    1,
  )
  await expect.poll(now).toBe('ann 1')
  const next = hold('getDiary')
  rerender(2)
  await next.reached
  expect(now()).toBe('ann 1')
  seen.length = 0
  logInAsBob()
  await expect.poll(now).toBe('bob 2')
  expect(changesIn(seen)).toEqual([undefined, 'bob 2'])
})

test('a disabled query is emptied and stays disabled', async () => {
  await app.queryClient.prefetchQuery(queryOptions(api.getDiary, { page: 1 }))
  const { now } = app.render(() => useQuery(api.getDiary, { page: 1 }, { enabled: false }).data)
  logInAsBob()
  await expect.poll(now).toBeUndefined()
  expect([app.queryClient.isFetching(), countOf('getDiary')]).toEqual([0, 1])
})

test('a direct call in flight is aborted', async () => {
  const gate = hold('getDiary')
  const call = api.getDiary({ page: 1 })
  await gate.reached
  logInAsBob()
  await expect(call).rejects.toMatchObject({ name: 'AbortError' })
})

test("the first user's optimistic update and its failure are dropped", async () => {
  const { now, seen } = app.render(() => ({
    tasks: ticks(useQuery(api.getTasks).data),
    save: useAction(api.saveTask, {
      optimisticUpdates: [
        { getQuerySpecifier: () => [api.getTasks], updateQuery: (task, tasks) => [...tasks, task] },
      ],
    }),
  }))
  await expect.poll(() => now().tasks).toBe('---')
  const gate = hold('saveTask')
  void now().save({ id: 4, isDone: true })
  await gate.reached
  await expect.poll(() => now().tasks).toBe('---x')
  seen.length = 0
  logInAsBob()
  await expect.poll(() => [now()?.tasks, now()?.save.isPending]).toEqual(['---', false])
  expect(changesIn(seen.map(({ tasks }) => tasks))).toEqual([undefined, '---'])
  expect(seen.filter(({ save }) => save.error)).toEqual([])
})

test('listeners hear of each reset until they unsubscribe', () => {
  const listener = vi.fn()
  const unsubscribe = onSessionReset(listener)
  resetSession()
  unsubscribe()
  resetSession()
  expect(listener).toHaveBeenCalledOnce()
})
