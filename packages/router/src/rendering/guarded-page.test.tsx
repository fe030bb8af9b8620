// @vitest-environment happy-dom
import { act } from '@testing-library/react'
import { useSyncExternalStore, type ReactNode } from 'react'
import { expect, onTestFinished, test, vi } from 'vitest'
import { address, lazy, pageText, renderRoutes } from '../../test/render-routes.js'
import { createRouter, defineRoutes, useLoaderData, type AuthPageProps } from '../index.js'

function setUp(user: string | null) {
  const rendered = new Set<string>()
  const listeners = new Set<() => void>()
  let answer = Promise.resolve()
  const routes = defineRoutes({
    Login: { path: '/login', page: lazy(() => 'login') },
    Secret: {
      path: '/secret',
      authRequired: true,
      loader: (args) => `notes of ${args.user as string}`,
      page: lazy(function Secret(props: AuthPageProps) {
        const text = `${props.user as string} sees ${useLoaderData<string>()}`
        rendered.add(text)
        return text
      }),
    },
  })
  const subscribe = (listener: () => void) => {
    listeners.add(listener)
    return () => listeners.delete(listener)
  }
  return {
    routes,
    rendered,
    guard: {
      async resolve(path: string) {
        await answer
        return user ? { user } : { redirectTo: `/login?to=${encodeURIComponent(path)}` }
      },
      useUser: () => useSyncExternalStore(subscribe, () => user),
    },
    become: (next: string | null) =>
      act(async () => {
        user = next
        for (const listener of listeners) listener()
      }),
    holdAnswers() {
      let release!: () => void
      answer = new Promise((resolve) => (release = resolve))
      return release
    },
  }
}

test('an anonymous visitor is redirected, and the page never renders', async () => {
  const { routes, guard, rendered } = setUp(null)
  await renderRoutes('/shop/secret?a=1#b', routes, { guard, baseDir: '/shop' })
  expect(address()).toBe('/shop/login?to=%2Fsecret%3Fa%3D1%23b')
  expect([pageText(), rendered.size]).toEqual(['login', 0])
})

test('the page unmounts as soon as the user is gone', async () => {
  const { routes, guard, become, holdAnswers } = setUp('ann')
  await renderRoutes('/secret', routes, { guard })
  expect(pageText()).toBe('ann sees notes of ann')
  const release = holdAnswers()
  await become(null)
  expect(pageText()).toBe('')
  release()
  await expect.poll(pageText).toBe('login')
})

test("the next user never sees the last one's loader data", async () => {
  const { routes, guard, become, holdAnswers, rendered } = setUp('ann')
  await renderRoutes('/secret', routes, { guard })
  const release = holdAnswers()
  await become(null)
  await become('bob')
  release()
  await expect.poll(pageText).toBe('bob sees notes of bob')
  expect([...rendered]).toEqual(['ann sees notes of ann', 'bob sees notes of bob'])
})

test("a public page, its layout, the root and the title lose the last user's data at once", async () => {
  let user = Promise.resolve('ann')
  let reset!: () => void
  const show = (place: string) =>
    lazy(function Show({ children }: { children?: ReactNode }) {
      return (
        <>
          {`${place}:${useLoaderData<string>()} `}
          {children}
        </>
      )
    })
  const routes = defineRoutes(
    {
      Home: {
        path: '/',
        loader: () => user,
        title: ({ data }) => String(data),
        layout: show('layout'),
        page: show('page'),
      },
    },
    { root: show('root') },
  )
  await renderRoutes('/', routes, { title: 'App', onSessionReset: (it) => (reset = it) })
  expect([pageText(), document.title]).toEqual(['root:ann layout:ann page:ann ', 'ann'])

  let answer!: (name: string) => void
  user = new Promise((resolve) => (answer = resolve))
  act(reset)
  expect([pageText(), document.title]).toEqual(['root:undefined ', 'App'])
  answer('bob')
  await expect.poll(pageText).toBe('root:bob layout:bob page:bob ')
})

test('a public page with no loader data stays mounted when the user changes', async () => {
  let reset!: () => void
  const routes = defineRoutes({ Login: { path: '/', page: lazy(() => <input />) } })
  await renderRoutes('/', routes, { onSessionReset: (it) => (reset = it) })
  const input = document.querySelector('input')!
  await act(async () => reset())
  expect(input.isConnected).toBe(true)
})

test.each(['development', 'production'])(
  'in %s, authRequired with no guard is an error',
  (mode) => {
    vi.stubEnv('NODE_ENV', mode)
    onTestFinished(() => void vi.unstubAllEnvs())
    expect(() => createRouter(setUp(null).routes)).toThrow('Route Secret is authRequired')
  },
)
