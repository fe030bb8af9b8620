import fc from 'fast-check'
import { expect, test } from 'vitest'
import * as kit from './index.js'

test('text comes back from UTF-8 and UTF-16, with or without a mark', () => {
  const text = fc.string({ unit: 'grapheme' }).map((rest) => `A=${rest}`)
  fc.assert(
    fc.property(text, fc.constantFrom('', '\uFEFF'), (it, mark) => {
      const wide = () => Buffer.from(mark + it, 'utf16le')
      for (const bytes of [Buffer.from(mark + it), wide(), wide().swap16()]) {
        expect(kit.decodeText(bytes, 'file')).toBe(it)
      }
    }),
  )
})

test.each([
  [Buffer.from('a\nb\nç', 'latin1'), 3],
  [Buffer.from('ab\nc\0'), 2],
  [Buffer.from([0xff, 0xfe, 0, 0, 65, 0, 0, 0]), 1],
])('what is not text is refused with its line', (bytes, line) => {
  expect(() => kit.decodeText(bytes, 'x.sql')).toThrow(`x.sql:${line} is not UTF-8 or UTF-16`)
})

test('a suggestion is a near name, or else the choices', () => {
  expect(kit.suggest('Taks', ['User', 'Task'])).toBe('Did you mean `Task`?')
  expect(kit.suggest('Zebra', ['User', 'Task'])).toBe('Use one of: User, Task.')
  expect(kit.likelyMeant('timeout', ['retry', 'timeoutSeconds'])).toBe('timeoutSeconds')
  expect(kit.nearest('x'.repeat(101), ['x'.repeat(102)])).toBeUndefined()
})

test('options are checked at every depth, and all mistakes are named', () => {
  const rules = {
    name: kit.required(kit.aString),
    retry: kit.anObject({ delaySeconds: kit.aWholeNumber(0, 9) }),
    hooks: kit.aRecordOf(kit.aFunction),
    flags: { expected: 'a list', test: Array.isArray, each: kit.aBoolean },
  }
  const options = { retry: { delay: 1 }, hooks: { a: 1 }, flags: [true, 0], constructor: 1 }
  expect(() => kit.throwIfAny(kit.checkOptions('x()', options, rules))).toThrow(
    [
      'x() has an unknown option `constructor`. Use one of: name, retry, hooks, flags.',
      'x() has no `name`. It must be a string.',
      'x() has an unknown option `retry.delay`. Did you mean `delaySeconds`?',
      'x() has an invalid `hooks.a`. It must be a function.',
      'x() has an invalid `flags[1]`. It must be true or false.',
    ].join('\n'),
  )
  expect(kit.checkOptions('x()', { name: '', retry: { delaySeconds: 9 } }, rules)).toEqual([])
})
