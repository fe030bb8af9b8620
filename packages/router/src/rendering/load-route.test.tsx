// @vitest-environment happy-dom
import { act } from '@testing-library/react'
import { useEffect, type ReactNode } from 'react'
import { beforeEach, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { address, lazy, pageText, renderRoutes } from '../../test/render-routes.js'
import { defineRoutes, notFound, redirect, useLoaderData, useParams } from '../index.js'

const text = (value: string) => lazy(() => value)
const pages = {
  notFound: text('missing'),
  error: lazy(({ error }: { error: unknown }) => String(error)),
}

// React and react-router log each error that a boundary catches.
beforeEach(() => void vi.spyOn(console, 'error').mockImplementation(() => {}))

test("a bad search string gives the app's error page an Error that names the field", async () => {
  const search = z.object({ page: z.number() })
  const error = lazy((props: { error: unknown }) => (props.error as Error).message)
  const routes = defineRoutes({ Home: { path: '/', search, page: lazy(() => 'home') } }, { error })
  await renderRoutes('/?page=x', routes)
  expect(pageText()).toMatch(/^This address is not valid. page: /)
})

test('beforeLoad finishes before loader starts, and both get the parsed URL', async () => {
  const calls: unknown[] = []
  const routes = defineRoutes({
    Task: {
      path: '/task/:id',
      page: lazy(() => useLoaderData<string>()),
      params: z.object({ id: z.coerce.number() }),
      async beforeLoad() {
        await new Promise((resolve) => setTimeout(resolve))
        calls.push('before')
      },
      loader(args) {
        calls.push(args)
        return 'Milk'
      },
      title: ({ data }) => `Buy ${data as string}`,
    },
  })
  await renderRoutes('/shop/task/1?a=b', routes, {
    baseDir: '/shop',
    context: { queryClient: 'client' },
  })
  expect(calls).toMatchObject([
    'before',
    { params: { id: 1 }, search: { a: 'b' }, href: '/task/1?a=b', queryClient: 'client' },
  ])
  expect([pageText(), document.title]).toEqual(['Milk', 'Buy Milk'])
})

test.each([
  ['a thrown redirect', () => Promise.reject(redirect('/日本')), 'japan'],
  ['a returned redirect', () => redirect('/日本'), 'japan'],
  ['a relative redirect', () => Promise.reject(redirect('..')), 'parent'],
  ['notFound()', () => Promise.reject(notFound()), 'missing'],
  ['a 404 from the server', () => Promise.reject({ statusCode: 404 }), 'missing'],
  ['an error', () => Promise.reject(new Error('Oh')), 'Error: Oh'],
])('a loader may end in %s', async (_name, loader, shown) => {
  const routes = defineRoutes(
    {
      Parent: { path: '/a', page: text('parent') },
      Japan: { path: '/日本', page: text('japan') },
      Child: { path: '/a/b', page: text('child'), loader },
    },
    pages,
  )
  await renderRoutes('/a/b', routes)
  expect(pageText()).toBe(shown)
})

test('a redirect after a click keeps the page that was left in the history', async () => {
  const routes = defineRoutes({
    A: { path: '/a', page: text('a') },
    B: { path: '/b', page: text('b'), beforeLoad: () => redirect('/c') },
    C: { path: '/c', page: text('c') },
  })
  const router = await renderRoutes('/a', routes)
  await act(() => router.navigate('/b'))
  expect([address(), router.state.historyAction]).toEqual(['/c', 'PUSH'])
})

test('nested layouts stay mounted for as long as routes share them', async () => {
  const unmounted: string[] = []
  const layout = (name: string) =>
    lazy(function Layout({ children }: { children: ReactNode }) {
      useEffect(() => () => void unmounted.push(name), [])
      return (
        <>
          {name}({children})
        </>
      )
    })
  const [outer, inner] = [layout('outer'), layout('inner')]
  const routes = defineRoutes(
    {
      A: { path: '/a', page: text('a'), layout: [outer, inner] },
      C: { path: '/c', page: text('c'), layout: outer },
      B: { path: '/b', page: text('b'), layout: [outer, inner] },
    },
    { root: layout('root') },
  )
  const router = await renderRoutes('/a', routes)
  unmounted.length = 0
  await act(() => router.navigate('/b'))
  expect([pageText(), unmounted]).toEqual(['root(outer(inner(b)))', []])
  await act(() => router.navigate('/c'))
  expect([pageText(), unmounted]).toEqual(['root(outer(c))', ['inner']])
})

test('names a page with no component, and a hook used on the wrong route', async () => {
  const routes = defineRoutes(
    {
      Named: { path: '/named', page: async () => ({ Page: () => null }) as any },
      Wrong: { path: '/wrong', page: lazy(() => useParams('/task/:id').id) },
    },
    pages,
  )
  const router = await renderRoutes('/named', routes)
  expect(pageText()).toContain('No component for Named.')
  await act(() => router.navigate('/wrong'))
  expect(pageText()).toContain('asked for /task/:id, but the route is /wrong')
})
