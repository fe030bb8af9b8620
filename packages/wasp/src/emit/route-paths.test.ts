import { expect, test } from 'vitest'
import { app, convert } from '../../test/project.js'

test.each([
  ['/a/:b?', '/c/:d?', { B: '/c/:d?' }, undefined],
  ['/a/:b/:c?', '/a/:id', {}, '`B` is left out: `A` has the same path'],
  ['/', '/:lang?', { B$1: '/:lang' }, '`B` now has only "/:lang".'],
  ['/a', '/a/:b?/:c?', { B$1: '/a/:b/:c', B$2: '/a/:b' }, 'only "/a/:b/:c" and "/a/:b".'],
])('after %s, what is left of %s', async (first, second, left, note) => {
  const { read, listed } = await convert({
    'main.wasp': `${app('0.15.0')}page P { component: import P from "@src/P" }
      route A { path: "${first}", to: P }
      route B { path: "${second}", to: P }`,
    'src/P.jsx': 'export default () => <p />',
  })
  const [served, hidden] = read('src/routes.ts')
    .split('defineRoutes(')
    .slice(1)
    .map((text) => [...text.matchAll(/([\w$]+): \{\s+path: '(.*?)'/g)].map((it) => it.slice(1)))
  expect(Object.fromEntries(served!)).toEqual({ A: first, ...left })
  // Links are still built from its name.
  expect(hidden).toEqual(note && [['B', second]])
  expect(listed).toEqual(note ? [expect.stringContaining(note)] : [])
})
