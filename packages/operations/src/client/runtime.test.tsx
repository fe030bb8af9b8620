import { AsyncLocalStorage } from 'node:async_hooks'
import { QueryClient, QueryClientProvider } from '@tanstack/react-query'
import { renderToString } from 'react-dom/server'
import { expect, test } from 'vitest'
import {
  getQueryClient,
  operations,
  queryOptions,
  resetSession,
  useQuery,
  type Client,
} from '../index.js'
import type { Action, Query } from '../server/index.js'
import { addOverlay } from './cache/optimistic.js'
import { createRuntime, setRuntimeFinder, type Runtime } from './runtime.js'

const api = operations as Client<{ getName: Query<void, string>; save: Action<void, string> }>
const request = new AsyncLocalStorage<Runtime>()
setRuntimeFinder(() => request.getStore())

async function visit(name: string) {
  const queryClient = new QueryClient()
  const headers = { 'x-app-reads': 'User', 'x-app-writes': 'User' }
  const transport = async () => Response.json({ json: name }, { headers })
  const runtime = createRuntime({ queryClient, transport })
  await queryClient.prefetchQuery(queryOptions(api.getName))
  const Name = () => useQuery(api.getName).data
  const render = () =>
    renderToString(
      <QueryClientProvider client={queryClient}>
        <Name />
      </QueryClientProvider>,
    )
  return { runtime, queryClient, render, query: queryClient.getQueryCache().getAll()[0]! }
}

test("hooks use their provider's transport, cache and optimistic updates", async () => {
  const [ann, bob] = await Promise.all([visit('ann'), visit('bob')])
  addOverlay(ann.runtime, { queryHash: ann.query.queryHash, apply: () => 'ANN' })
  expect([ann.render(), request.run(ann.runtime, bob.render)]).toEqual(['ANN', 'bob'])
})

test("one visitor's writes and logout leave another's cache alone", async () => {
  const [ann, bob] = await Promise.all([visit('ann'), visit('bob')])
  expect(await request.run(ann.runtime, api.save)).toBe('ann')
  expect([ann.query.state.isInvalidated, bob.query.state.isInvalidated]).toEqual([true, false])
  request.run(ann.runtime, resetSession)
  expect([ann.render(), bob.render()]).toEqual(['', 'bob'])
})

test('a cache that was not made for the request never fetches as its visitor', async () => {
  const ann = await visit('ann')
  expect(request.run(ann.runtime, getQueryClient)).toBe(ann.queryClient)
  const fetchShared = () => new QueryClient().fetchQuery(queryOptions(api.getName))
  await expect(request.run(ann.runtime, fetchShared)).rejects.toThrow('Failed to parse URL')
})
