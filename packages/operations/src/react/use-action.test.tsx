// @vitest-environment happy-dom
import { describe, expect, test } from 'vitest'
import { api, changesIn, hold, serveTaskApp, state, ticks, type Task } from '../../test/task-app.js'
import {
  infiniteQueryOptions,
  queryOptions,
  useAction,
  useInfiniteQuery,
  useQuery,
  type OptimisticUpdateDefinition,
} from '../index.js'

const app = serveTaskApp()

const idle = () => expect.poll(() => app.queryClient.isFetching()).toBe(0)

describe('state', () => {
  test('is pending until its last call ends, and resolves with the result', async () => {
    const { now } = app.render(() => useAction(api.saveTask))
    const slow = hold('saveTask')
    const first = now()({ id: 1, isDone: true })
    await slow.reached
    expect(await now()({ id: 2, isDone: true })).toEqual({ id: 2, isDone: true })
    await expect.poll(() => now().isPending).toBe(true)
    slow.release()
    await first
    await expect.poll(() => now().isPending).toBe(false)
  })

  test('rejects and keeps the error, until the next call or a reset', async () => {
    const { now } = app.render(() => useAction(api.saveTask))
    const failing = { id: 1, isDone: true, thenFail: true }
    await expect(now()(failing)).rejects.toMatchObject({ statusCode: 500 })
    await expect.poll(() => now().error?.message).toBe('Half done')
    await now()({ id: 1, isDone: true })
    await expect.poll(() => now().error).toBeNull()

    // Vitest would fail the run if this were an unhandled rejection.
    void now()(failing)
    await expect.poll(() => now().error).not.toBeNull()
    now().reset()
    await expect.poll(() => now().error).toBeNull()
  })
})

describe('optimistic updates', () => {
  const replace: OptimisticUpdateDefinition<Task, Task[]> = {
    getQuerySpecifier: () => [api.getTasks],
    updateQuery: (task, tasks) => tasks.map((other) => (other.id === task.id ? task : other)),
  }

  async function showTasks(update = replace) {
    const { now, seen } = app.render(() => ({
      tasks: ticks(useQuery(api.getTasks).data),
      save: useAction(api.saveTask, { optimisticUpdates: [update] }),
    }))
    const tasks = () => now().tasks
    await expect.poll(tasks).toBe('---')
    return {
      tasks,
      history: () => changesIn(seen.map(({ tasks }) => tasks)).slice(1),
      async start(id: number, isDone = true) {
        const gate = hold('saveTask')
        const settled = now().save({ id, isDone })
        await gate.reached
        return { ...gate, settled: settled.catch(() => {}) }
      },
    }
  }

  test('of two quick toggles the first fails: only it is undone, with no flicker', async () => {
    const { tasks, start, history } = await showTasks()
    const first = await start(1)
    await expect.poll(tasks).toBe('x--')
    const second = await start(2)
    await expect.poll(tasks).toBe('xx-')
    first.fail()
    await first.settled
    await idle()
    await expect.poll(tasks).toBe('-x-')
    second.release()
    await second.settled
    await idle()
    expect(history()).toEqual(['---', 'x--', 'xx-', '-x-'])
    expect(ticks(state.tasks)).toBe('-x-')
  })

  test("a pending update is drawn over a refetch that brings someone else's change", async () => {
    const { tasks, start, history } = await showTasks()
    await start(1)
    await expect.poll(tasks).toBe('x--')
    state.tasks[2]!.isDone = true
    await app.queryClient.refetchQueries()
    await expect.poll(tasks).toBe('x-x')
    expect(history()).toEqual(['---', 'x--', 'x-x'])
    expect(ticks(app.queryClient.getQueryData(queryOptions(api.getTasks).queryKey))).toBe('--x')
  })

  test('an added row stays until the refetch has it, and is never there twice', async () => {
    const { tasks, start, history } = await showTasks({
      ...replace,
      updateQuery: (task, tasks) => [...tasks, task],
    })
    const save = await start(4)
    const refetch = hold('getTasks')
    save.release()
    await refetch.reached
    await expect.poll(tasks).toBe('---x')
    state.tasks[0]!.isDone = true
    refetch.release()
    await idle()
    await app.queryClient.refetchQueries()
    await expect.poll(tasks).toBe('x--x')
    expect(history()).toEqual(['---', '---x', 'x--x'])
  })

  test("the server's answer wins over a wrong guess", async () => {
    const { tasks, start } = await showTasks({ ...replace, updateQuery: () => [] })
    const save = await start(1, false)
    await expect.poll(tasks).toBe('')
    save.release()
    await expect.poll(tasks).toBe('---')
  })

  test('a query that shares no entity with the action is set right too', async () => {
    const { now } = app.render(() => ({
      tags: useQuery(api.getTags, undefined, { select: (tags) => tags.join() }).data,
      save: useAction(api.saveTask, {
        optimisticUpdates: [
          { getQuerySpecifier: () => [api.getTags], updateQuery: (_, tags) => [...tags, 'new'] },
        ],
      }),
    }))
    await expect.poll(() => now().tags).toBe('home')
    const gate = hold('saveTask')
    void now().save({ id: 1, isDone: true })
    await expect.poll(() => now().tags).toBe('home,new')
    gate.release()
    await expect.poll(() => now().tags).toBe('home')
  })

  test('they reach a query by its arguments, one mounted later, and an infinite one', async () => {
    const paging = {
      initialPageParam: 0,
      getPageArgs: (from: number) => ({ from, size: 2 }),
      getNextPageParam: () => null,
    }
    const save = app.render(() =>
      useAction(api.saveTask, {
        optimisticUpdates: [
          { getQuerySpecifier: ({ id }) => [api.getTask, { id }], updateQuery: (task) => task },
          {
            getQuerySpecifier: () => infiniteQueryOptions(api.getPage, paging),
            updateQuery: (task, data) => ({ ...data, pages: [{ tasks: [task], next: null }] }),
          },
        ],
      }),
    )
    hold('saveTask')
    void save.now()({ id: 2, isDone: true })
    const { now } = app.render(() => [
      useQuery(api.getTask, { id: 1 }).data?.isDone,
      useQuery(api.getTask, { id: 2 }).data?.isDone,
      ticks(useInfiniteQuery(api.getPage, paging).data?.pages[0]?.tasks),
    ])
    await expect.poll(now).toEqual([false, true, 'x'])
  })
})
