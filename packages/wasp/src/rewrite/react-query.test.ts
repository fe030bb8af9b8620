import { expect, test } from 'vitest'
import { inBrowser } from '../../test/rewrite.js'

const wasp = `import { useQuery, useAction, getTasks, addTask } from 'wasp/client/operations'
import { useAuth } from 'wasp/client/auth'\n`
const library = "import { useQuery, useMutation } from '@tanstack/react-query'\n"

test.each([
  [wasp, 'useQuery<In, Out, Failure>(getTasks)', 'useQuery(operations.getTasks)'],
  [wasp, 'useAction<In, Out>(addTask)', 'useAction(operations.addTask)'],
  [wasp, 'useAuth({ keepPreviousData: true })', 'useAuth()'],
  [
    wasp,
    'useQuery(getTasks, a, { onSuccess })',
    'useQueryWithCallbacks(operations.getTasks, a, { onSuccess })',
  ],
  [
    wasp,
    'const { isLoading } = useQuery(getTasks, a, { enabled })',
    'const { isPending: isLoading } = useQuery(operations.getTasks, a, { enabled })',
  ],
  [
    wasp,
    'useQuery(getTasks, a, { refetchInterval: (data) => data?.wait })',
    'useQuery(operations.getTasks, a, { refetchInterval: (query) => ((data) => data?.wait)(query.state.data) })',
  ],
  [
    wasp,
    'client.invalidateQueries(getTasks.queryCacheKey)',
    'client.invalidateQueries({ queryKey: queryOptions(operations.getTasks).queryKey.slice(0, 1) })',
  ],
  [
    library,
    "useQuery(['a', b], load, { cacheTime: 1 })",
    "useQuery({ queryKey: ['a', b], queryFn: load, ...{ gcTime: 1 } })",
  ],
  [
    wasp,
    "{ const { status: s } = useQuery(getTasks); a(s === 'loading') } a(s === 'loading')",
    "{ const { status: s } = useQuery(operations.getTasks); a(s === 'pending') } a(s === 'loading')",
  ],
  [
    wasp,
    "const me = useAuth(); switch (me.status) { case 'loading': a(me.isPreviousData) }",
    "const me = useAuth(); switch (me.status) { case 'pending': a(me.isPlaceholderData) }",
  ],
  [
    wasp,
    'a({ defaultOptions: { queries: { cacheTime: 1 } } })',
    'a({ defaultOptions: { queries: { gcTime: 1 } } })',
  ],
  [library, 'useQuery({ queryKey, queryFn })', 'useQuery({ queryKey, queryFn })'],
  [
    library,
    'const save = useMutation(send, options); a(save.isLoading)',
    'const save = useMutation({ mutationFn: send, ...options }); a(save.isPending)',
  ],
  [library, "client.removeQueries('a')", "client.removeQueries({ queryKey: ['a'] })"],
  [library, 'client.removeQueries(filters)', 'client.removeQueries(filters)'],
])('$1', async (imports, text, converted) => {
  const { code, listed } = await inBrowser(imports + text)
  expect(code.split('\n').at(-1)).toBe(converted)
  expect(listed).toEqual([])
})

test("a callback on the library's own useQuery is listed", async () => {
  const { listed } = await inBrowser(`${library}useQuery({ queryKey, queryFn, onError })`)
  expect(listed).toEqual([expect.stringContaining('2 react-query 5 has no `onError`')])
})
