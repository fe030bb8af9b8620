import fc from 'fast-check'
import { matchRoutes } from 'react-router-dom'
import { expect, test, vi } from 'vitest'
import { defineRoutes, matchesRoute } from '../index.js'

test('agrees with the real matcher', () => {
  // react-router warns of each malformed escape.
  vi.spyOn(console, 'warn').mockImplementation(() => {})
  const path = fc.constantFrom('/', '/a', '/é/b?', '/a?/b/:id', '/:x/:y?', '/b/*', '/:f.xml', '/*')
  const pathname = fc
    .array(fc.constantFrom('a', 'A', 'b', '%C3%A9', '%61', 'a%2Fb', 'n.xml', '%', ''), {
      maxLength: 4,
    })
    .map((segments) => '/' + segments.join('/'))
  const answers = new Set<boolean>()

  fc.assert(
    fc.property(fc.uniqueArray(path, { minLength: 1, maxLength: 3 }), pathname, (paths, url) => {
      const list = paths.map((each) => ({ path: each as '/', page: async () => () => null }))
      const routes = defineRoutes(Object.fromEntries(list.entries()))
      const expected = matchRoutes(list, { pathname: url }) !== null
      answers.add(expected)
      expect(matchesRoute(routes, url)).toBe(expected)
    }),
    { numRuns: 2000 },
  )
  expect(answers.size).toBe(2)
})
