import fc from 'fast-check'
import { expect, test } from 'vitest'
import { localPath } from './local-path.js'

const appUrl = 'https://example.com/shop'

test('a path of the app is kept, and escaped', () => {
  expect(localPath('/task/é?a=1#b', appUrl)).toBe('/task/%C3%A9?a=1#b')
})

test.each([
  null,
  '',
  'https://evil.example',
  '//evil.example',
  '/\\evil',
  '/\t/evil',
  '/../x',
  '/.//x',
])('%j is dropped', (path) => expect(localPath(path, appUrl)).toBeUndefined())

test('whatever is kept stays inside the app, with or without its base', () => {
  const piece = fc.constantFrom(
    '/',
    '\\',
    '.',
    '..',
    '%2e',
    '%2f',
    '@',
    ':',
    '?',
    '#',
    '\n',
    ' ',
    'a',
  )
  fc.assert(
    fc.property(fc.string({ unit: piece }), (rest) => {
      const path = localPath(`/${rest}`, appUrl) ?? '/'
      expect(new URL(appUrl + path).href.startsWith(`${appUrl}/`)).toBe(true)
      expect(new URL(path, appUrl).host).toBe('example.com')
    }),
  )
})
