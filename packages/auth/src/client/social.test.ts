import { afterEach, expect, test, vi } from 'vitest'
import { configureAuth, getSocialError, signInUrl } from '../index.js'

configureAuth({ baseDir: '/shop', providers: [{ id: 'github', label: 'GitHub' }] })
afterEach(() => void vi.unstubAllGlobals())

test('signInUrl carries a local returnTo only', () => {
  expect(signInUrl('gitHub', { returnTo: '/a?b' })).toBe(
    '/shop/auth/github/login?returnTo=%2Fa%3Fb',
  )
  expect(signInUrl('github', { returnTo: '//example.com' })).toBe('/shop/auth/github/login')
})

test('a provider that is not on is named', () => {
  expect(() => signInUrl('google')).toThrow('"google" is not on (these are: github)')
})

test.each([
  ['authError=account_exists&provider=github', 'Log in to it first, then link GitHub.'],
  ['authError=constructor&provider=Call+us+now', 'Something went wrong at the provider.'],
])('explains %s in its own words', (search, message) => {
  vi.stubGlobal('location', { search })
  expect(getSocialError()?.message).toContain(message)
})
