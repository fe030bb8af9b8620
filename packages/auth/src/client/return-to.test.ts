import fc from 'fast-check'
import { expect, test } from 'vitest'
import { localPath } from './return-to.js'

test('keeps a path with its search and hash', () => {
  expect(localPath('/task/1?a=//b#c')).toBe('/task/1?a=//b#c')
})

test.each([
  'https://example.com',
  '//example.com',
  '/\\example.com',
  '/\t/example.com',
  '/.//example.com',
  'javascript:alert(1)',
  '//',
  'task',
  '',
])('refuses %j', (text) => {
  expect(localPath(text)).toBeUndefined()
})

test('whatever it accepts stays on the origin, and under baseDir', () => {
  const piece = fc.constantFrom(
    '/',
    '\\',
    '.',
    '..',
    '%2e',
    '\t',
    '\n',
    '@',
    ':',
    '?',
    'example.com',
  )
  fc.assert(
    fc.property(fc.string({ unit: piece }), fc.constantFrom('', '/shop'), (text, baseDir) => {
      const path = localPath(`/${text}`)
      fc.pre(path !== undefined)
      const { href } = new URL(baseDir + path, 'https://app.example')
      expect(href.startsWith(`https://app.example${baseDir}/`)).toBe(true)
    }),
    { numRuns: 2000 },
  )
})
