import { getQueryClient } from '@app/operations'
import { QueryClient, QueryClientProvider } from '@tanstack/react-query'
import { renderToString } from 'react-dom/server'
import { expect, onTestFinished, test, vi } from 'vitest'
import { configureAuth, signInUrl, useAuth } from '../index.js'

const Name = () => useAuth().data?.id ?? 'nobody'

test("useAuth shows its provider's user, and without a provider the app's", () => {
  getQueryClient().setQueryData(['auth/me'], { id: 'ann' })
  const client = new QueryClient()
  client.setQueryData(['auth/me'], { id: 'bob' })
  expect(
    renderToString(
      <QueryClientProvider client={client}>
        <Name />
      </QueryClientProvider>,
    ),
  ).toBe('bob')
  expect(renderToString(<Name />)).toBe('ann')
})

test('on a server the guard fetches nothing, and remembers nothing for the next visitor', async () => {
  const fetch = vi.spyOn(globalThis, 'fetch')
  onTestFinished(() => fetch.mockRestore())
  const { guard } = configureAuth({ providers: [{ id: 'github', label: 'GitHub' }] })
  getQueryClient().setQueryData(['auth/me'], null)
  expect(await guard.resolve('/secret')).toEqual({ redirectTo: '/login?returnTo=%2Fsecret' })
  expect(signInUrl('github')).toBe('/auth/github/login')
  expect(fetch).not.toHaveBeenCalled()
})
