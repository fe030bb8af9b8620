import { createContext, lazy as reactLazy, Suspense, useContext } from 'react'
import { expect, test } from 'vitest'
import { defineRoutes, Link, redirect, useLoaderData } from '../index.js'
import { prerenderRoute } from './index.js'

const Theme = createContext('none')
const Late = reactLazy(async () => ({ default: () => <p>{'long '.repeat(5000)}</p> }))
const About = () => <Link to="/plain">{`${useLoaderData<string>()} in ${useContext(Theme)}`}</Link>
const Broken = () => {
  throw new Error('window is not defined')
}
const page = async () => () => (
  <Suspense>
    <Late />
  </Suspense>
)

const routes = defineRoutes({
  About: { path: '/about', page: async () => About, title: 'About', loader: () => '<us>' },
  Plain: { path: '/plain', page },
  Old: { path: '/old', page, loader: () => redirect('/about') },
  Secret: { path: '/secret', page, authRequired: true },
  Broken: { path: '/broken', page: async () => Broken },
})

test('renders with loader data, providers and baseDir', async () => {
  const { html, title } = await prerenderRoute(routes, '/about', {
    baseDir: '/shop',
    wrap: (element) => <Theme value="dark">{element}</Theme>,
  })
  expect(html).toMatch(/^<a href="\/shop\/plain".*>&lt;us&gt; in dark<\/a>$/)
  expect(title).toBe('About')
})

test('waits for Suspense, and writes no inline script', async () => {
  const { html, title } = await prerenderRoute(routes, '/plain', { title: 'Shop' })
  expect(html).toContain('long long')
  expect(html).not.toContain('<script')
  expect(title).toBe('Shop')
})

test.each([
  ['/old', 'it redirects to /about'],
  ['/secret', 'it is authRequired'],
  ['/broken', 'window is not defined'],
  ['/nowhere', 'there is no page at that path'],
])('fails on %s, and says why', async (path, reason) => {
  await expect(prerenderRoute(routes, path)).rejects.toThrow(
    `Could not prerender ${path}: ${reason}`,
  )
})
