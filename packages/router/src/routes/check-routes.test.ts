import { expect, test } from 'vitest'
import { checkRoutes, createRouter, defineRoutes } from '../index.js'

const page = async () => () => null
const check = (map: any, options?: any) =>
  checkRoutes(defineRoutes(map, options)).map(({ message, fix }) => `${message} ${fix}`)

test('the entries of `routes` are the routes alone', () => {
  const routes = defineRoutes({ Task: { path: '/task/:id/details?', page } }, { root: page })
  expect(Object.keys(routes)).toEqual(['Task'])
  expect(routes.Task).toMatchObject({ authRequired: false, prerender: false })
  expect(routes.Task.build({ params: { id: 1 } })).toBe('/task/1')
  expect(routes.Task.build({ path: '/task/:id/details', params: { id: 1 } })).toBe(
    '/task/1/details',
  )
  expect(checkRoutes(routes)).toEqual([])
})

test('reports every mistake at once', () => {
  const map = {
    A: { path: '/a', page, authRequird: true },
    B: { path: '/b', search: {} },
    C: { path: '/c', page, prerender: true, authRequired: true },
    D: { path: '/d/:id', page, prerender: true },
  }
  expect(check(map, { notfound: page })).toEqual([
    expect.stringContaining('defineRoutes() has an unknown option `notfound`'),
    expect.stringMatching(/Route A has an unknown option `authRequird`.*authRequired/),
    expect.stringContaining('Route B has no `page`'),
    expect.stringContaining('Route B has an invalid `search`'),
    expect.stringContaining('Route C cannot be prerendered: it is authRequired'),
    expect.stringContaining('Route D cannot be prerendered: /d/:id is more than one URL'),
  ])
})

test.each([
  ['/task/:id', '/task/:key'],
  ['/task', '/Task/'],
  ['/task', '/task/:id?'],
  ['/docs?', '/'],
])('finds that %s and %s collide', (a, b) => {
  expect(check({ A: { path: a, page }, B: { path: b, page } })).toEqual([
    expect.stringContaining('Routes A and B both match'),
  ])
})

test.each([
  'a',
  '/a//b',
  '/a/..',
  '/a?b=1',
  '/a#b',
  '/*/a',
  '/a*',
  '/:a/:a',
  '/:',
  '/a?'.repeat(13),
])('refuses the path %s', (path) => {
  expect(check({ A: { path, page } })).toEqual([expect.stringContaining('of route A is not valid')])
})

test('createRouter throws the problems', () => {
  const routes = defineRoutes({ A: { path: '/', page }, B: { path: '/', page } })
  expect(() => createRouter(routes)).toThrow('Routes A and B both match /.')
})

test.each([null, { path: '/', page }])('finds that %j is not from defineRoutes', (A) => {
  expect(checkRoutes({ A } as any)).toMatchObject([
    { message: 'Route A is not from defineRoutes().' },
  ])
})
