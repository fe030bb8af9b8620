import fc from 'fast-check'
import { matchRoutes } from 'react-router-dom'
import { describe, expect, test } from 'vitest'
import { buildHref } from './build-href.js'
import { exactParams } from './parse-url.js'

/** What the page would see: through the browser's URL parser, then the real matcher. */
function readBack(path: string, href: string) {
  const { pathname } = new URL(href, 'http://localhost')
  const [match] = matchRoutes([{ path }], pathname) ?? []
  return match && exactParams(path, pathname, match.params)
}

test('joins params, search and hash', () => {
  const parts = { params: { id: 1 }, search: { sortBy: 'date' }, hash: 'comments' }
  expect(buildHref('/task/:id', parts)).toBe('/task/1?sortBy=date#comments')
})

test.each([
  [0, '/task/0'],
  ['x/y', '/task/x%2Fy'],
  ['50% off', '/task/50%25%20off'],
  ['é', '/task/%C3%A9'],
  ['a%2Fb', '/task/a%252Fb'],
  ['?#*:$&', '/task/%3F%23%2A%3A%24%26'],
])('keeps and escapes the param %j', (id, href) => {
  expect(buildHref('/task/:id', { params: { id } })).toBe(href)
  expect(readBack('/task/:id', href)).toEqual({ id: String(id) })
})

test.each([
  ['/files/*', { '*': 'a b/é.txt' }, '/files/a%20b/%C3%A9.txt'],
  ['/files/*', { '*': '' }, '/files'],
  ['/docs?/:id', { id: 1 }, '/1'],
  ['/a/:b?/c', {}, '/a/c'],
  ['/a/:b?', { b: undefined }, '/a'],
  ['/:lang?', {}, '/'],
  ['/feed/:name.xml', { name: 'news' }, '/feed/news.xml'],
])('builds %s with %j', (path, params, href) => {
  expect(buildHref(path, { params })).toBe(href)
})

test.each([undefined, null, '', '.', '..', NaN, {}, '\ud800'])('refuses the param %j', (id) => {
  expect(() => buildHref('/task/:id', { params: { id } })).toThrow('The param "id" of /task/:id')
})

test.each([undefined, 'a/../b', '/a', 'a//b', 'a/.', 'a\nb'])('refuses the splat %j', (rest) => {
  expect(() => buildHref('/files/*', { params: { '*': rest } })).toThrow('The param "*"')
})

test('refuses a param that would be read back as the one left out before it', () => {
  expect(() => buildHref('/:year?/:month?', { params: { month: 5 } })).toThrow(
    'The param "month" of /:year?/:month? needs "year" before it.',
  )
})

test.each([
  ['?a=1', '/?a=1'],
  [
    [
      ['a', '1'],
      ['a', 'b c'],
    ],
    '/?a=1&a=b+c',
  ],
  [new URLSearchParams({ a: '&' }), '/?a=%26'],
  [{ a: 0, b: false, c: '', d: undefined, e: null, f: [1, 2] }, '/?a=0&b=false&c=&f=1&f=2'],
  [{ at: new Date(0) }, '/?at=1970-01-01T00%3A00%3A00.000Z'],
  [{}, '/'],
])('takes the search %j', (search, href) => {
  expect(buildHref('/', { search })).toBe(href)
})

describe('whatever is built, the real router reads back unchanged', () => {
  const awkward = fc.constantFrom(
    ...'/\\.%?#*:&+ \n\té'.split(''),
    '😀',
    '%2F',
    '%25',
    '..',
    'docs',
  )
  const text = fc.oneof(fc.string({ unit: awkward, maxLength: 5 }), fc.string({ unit: 'binary' }))
  const segment = text.filter((value) => !['', '.', '..'].includes(value))
  const runs = { numRuns: 1000 }

  test('params, search and hash', () => {
    const search = fc.array(fc.tuple(text, text))
    fc.assert(
      fc.property(
        segment,
        fc.option(segment, { nil: undefined }),
        search,
        text,
        (a, b, pairs, hash) => {
          const href = buildHref('/x/:a/y/:b?', {
            params: { a, b },
            search: pairs,
            hash: `#${hash}`,
          })
          expect(readBack('/x/:a/y/:b?', href)).toEqual({ a, b })
          const url = new URL(href, 'http://localhost')
          expect([...url.searchParams]).toEqual(pairs)
          expect(decodeURIComponent(url.hash.slice(1))).toBe(hash)
          expect(buildHref(href)).toBe(href)
        },
      ),
      runs,
    )
  })

  test('any splat is either refused by name, or read back on the same origin', () => {
    let built = 0
    fc.assert(
      fc.property(fc.constantFrom('/*', '/files/*'), text, (path, rest) => {
        let href
        try {
          href = buildHref(path, { params: { '*': rest } })
        } catch (error) {
          expect(String(error)).toContain('The param "*"')
          return
        }
        built++
        expect(new URL(href, 'http://localhost').host).toBe('localhost')
        expect(readBack(path, href)).toEqual({ '*': rest })
      }),
      runs,
    )
    expect(built).toBeGreaterThan(500)
  })
})
