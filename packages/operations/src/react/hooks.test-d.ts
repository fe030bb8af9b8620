import {
  createClient,
  infiniteQueryOptions,
  operations,
  queryOptions,
  useAction,
  useInfiniteQuery,
  useQuery,
  useSuspenseInfiniteQuery,
  useSuspenseQuery,
  type OperationError,
  type OptimisticUpdateDefinition,
} from '@app/operations'
import { action, query } from '@app/operations/server'
import { mockAction, mockQuery } from '@app/operations/testing'
import { keepPreviousData, useMutation, useQueries, type QueryClient } from '@tanstack/react-query'
import { expectTypeOf } from 'vitest'
import { z } from 'zod'

interface Task {
  id: number
  isDone: boolean
}
interface Page {
  items: Task[]
  next: string | null
}
declare const task: Task
declare const page: Page
declare const queryClient: QueryClient

const ops = {
  getTasks: query({ handler: () => [task] }),
  getTask: query({ input: z.object({ id: z.number() }), handler: async () => task }),
  search: query({ input: z.string().optional(), handler: () => [task] }),
  countLetters: query({ input: z.string().transform((text) => text.length), handler: (n) => n }),
  getPage: query({ handler: (_args: { cursor: string | null }) => page }),
  getNothing: query({ handler: () => {} }),
  findTask: query({ handler: (): Task | undefined => task }),
  saveTask: action({ handler: (args: Task) => args }),
  clear: action({ handler: () => {} }),
  tasks: { get: query({ handler: (_args: { id: number }) => task }) },
}

declare module '@app/operations' {
  interface RegisterOperations {
    operations: typeof ops
  }
}

export async function calls() {
  expectTypeOf(await operations.getTasks()).toEqualTypeOf<Task[]>()
  expectTypeOf(await operations.tasks.get({ id: 1 })).toEqualTypeOf<Task>()
  expectTypeOf(await operations.countLetters('before the transform')).toEqualTypeOf<number>()
  expectTypeOf(createClient<typeof ops>({ url: '' })).toEqualTypeOf(operations)
  await operations.search()
  await operations.clear(undefined, { signal: AbortSignal.timeout(1) })
  // @ts-expect-error a misspelt option
  await operations.clear(undefined, { singal: AbortSignal.timeout(1) })
  // @ts-expect-error there is no such operation
  await operations.getTusks()
  // @ts-expect-error the crud has no such part
  await operations.tasks.delete({ id: 1 })
  // @ts-expect-error the argument is required
  await operations.getTask()
  // @ts-expect-error it has the wrong type
  await operations.getTask({ id: '1' })
  // @ts-expect-error this one takes none
  await operations.getTasks({ id: 1 })
}

export function useQueryTypes() {
  const result = useQuery(operations.getTask, { id: 1 }, { live: true, staleTime: 1 })
  expectTypeOf(result.data).toEqualTypeOf<Task | undefined>()
  expectTypeOf(result.error).toEqualTypeOf<OperationError | null>()
  expectTypeOf(result.error?.statusCode).toEqualTypeOf<number | undefined>()
  if (result.isSuccess) expectTypeOf(result.data).toEqualTypeOf<Task>()

  const count = useQuery(operations.getTasks, undefined, { select: (tasks) => tasks.length })
  expectTypeOf(count.data).toEqualTypeOf<number | undefined>()
  const kept = useQuery(operations.search, 'milk', { placeholderData: keepPreviousData })
  expectTypeOf(kept.data).toEqualTypeOf<Task[] | undefined>()
  expectTypeOf(useSuspenseQuery(operations.getTasks).data).toEqualTypeOf<Task[]>()
  expectTypeOf(useSuspenseQuery(operations.getNothing).data).toEqualTypeOf<null>()
  expectTypeOf(useSuspenseQuery(operations.findTask).data).toEqualTypeOf<Task | null>()

  // @ts-expect-error the argument is required
  useQuery(operations.getTask)
  // @ts-expect-error it has the wrong type
  useQuery(operations.getTask, { id: '1' })
  // @ts-expect-error it has an unknown field
  useQuery(operations.getTask, { id: 1, name: '' })
  // @ts-expect-error options come third
  useQuery(operations.getTasks, { live: true })
  // @ts-expect-error an action is not a query
  useQuery(operations.clear)
  // @ts-expect-error nor is any other function
  useQuery(async () => 1)
  // @ts-expect-error nor the server's definition
  useQuery(ops.getTasks)
  // @ts-expect-error the key comes from the operation
  useQuery(operations.getTasks, undefined, { queryKey: ['tasks'] })
  // @ts-expect-error a suspense query cannot be disabled
  useSuspenseQuery(operations.getTasks, undefined, { enabled: false })
}

export async function prefetching() {
  const options = queryOptions(operations.getTask, { id: 1 })
  expectTypeOf(await queryClient.ensureQueryData(options)).toEqualTypeOf<Task>()
  expectTypeOf(queryClient.getQueryData(options.queryKey)).toEqualTypeOf<Task | undefined>()
  await queryClient.prefetchQuery(queryOptions(operations.getTasks))
  // @ts-expect-error the key knows its data
  queryClient.setQueryData(options.queryKey, 'text')
  // @ts-expect-error the argument is required
  queryOptions(operations.getTask)
}

export function usePages() {
  const [first] = useQueries({ queries: [queryOptions(operations.getTask, { id: 1 })] })
  expectTypeOf(first.data).toEqualTypeOf<Task | undefined>()

  const { data } = useInfiniteQuery(operations.getPage, {
    initialPageParam: null as string | null,
    getPageArgs: (cursor) => ({ cursor }),
    getNextPageParam: (page) => page.next,
  })
  expectTypeOf(data?.pages).toEqualTypeOf<Page[] | undefined>()

  const paging = {
    initialPageParam: '',
    getPageArgs: (cursor: string) => ({ cursor }),
    getNextPageParam: (page: Page) => page.next,
  }
  expectTypeOf(useSuspenseInfiniteQuery(operations.getPage, paging).data.pages).toEqualTypeOf<
    Page[]
  >()
  void queryClient.prefetchInfiniteQuery(infiniteQueryOptions(operations.getPage, paging))
  // @ts-expect-error these are not the query's arguments
  useInfiniteQuery(operations.getPage, { ...paging, getPageArgs: (offset: string) => ({ offset }) })
}

export function useActionTypes() {
  const save = useAction(operations.saveTask)
  expectTypeOf(save(task)).toEqualTypeOf<Promise<Task>>()
  expectTypeOf(save.isPending).toEqualTypeOf<boolean>()
  expectTypeOf(save.error).toEqualTypeOf<OperationError | null>()
  // @ts-expect-error the argument is required
  void save()
}

export function useOptimisticUpdates() {
  useAction(operations.saveTask, {
    optimisticUpdates: [
      {
        getQuerySpecifier: ({ id }) => [operations.getTask, { id }],
        updateQuery: (change, old) => (expectTypeOf(old).toEqualTypeOf<Task>(), change),
      },
      {
        getQuerySpecifier: () => [operations.getTasks],
        updateQuery: (_change, old) => (expectTypeOf(old).toEqualTypeOf<Task[]>(), old),
      },
      {
        getQuerySpecifier: () => queryOptions(operations.search, 'milk'),
        updateQuery: (change, old) => [...old, change],
      },
    ],
  })

  const append: OptimisticUpdateDefinition<Task, Task[]> = {
    getQuerySpecifier: () => [operations.search, 'milk'],
    updateQuery: (change, old) => [...old, change],
  }
  const many = [append, append]
  useAction(operations.saveTask, { optimisticUpdates: many })
  useAction(operations.saveTask, { optimisticUpdates: [append, append, append, append, append] })

  useAction(operations.saveTask, {
    // @ts-expect-error the update must give the query's type
    optimisticUpdates: [{ getQuerySpecifier: () => [operations.getTasks], updateQuery: () => 1 }],
  })
  useAction(operations.saveTask, {
    optimisticUpdates: [
      // @ts-expect-error these are not the query's arguments
      { getQuerySpecifier: () => [operations.getTask, { id: '1' }], updateQuery: (task) => task },
    ],
  })
  useAction(operations.saveTask, {
    // @ts-expect-error only a query can be updated
    optimisticUpdates: [{ getQuerySpecifier: () => [operations.clear], updateQuery: () => {} }],
  })
  // @ts-expect-error a query is not an action
  useAction(operations.getTasks)
}

export function mocks() {
  mockQuery(operations.getTask, ({ id }) => ({ id, isDone: true }))
  expectTypeOf(mockAction(operations.saveTask, task).calls).toEqualTypeOf<readonly Task[]>()
  // @ts-expect-error the reply must have the query's type
  mockQuery(operations.getTasks, task)
}

export function useAsMutation() {
  expectTypeOf(useMutation({ mutationFn: operations.saveTask }).data).toEqualTypeOf<
    Task | undefined
  >()
}
