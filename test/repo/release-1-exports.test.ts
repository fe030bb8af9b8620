import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { entryPoints, exportsOf, valuesOf } from 'test-support/entry-points'
import { root } from 'test-support/repo'
import { expect, test } from 'vitest'

const released = readFileSync(join(root, 'test/install/fixtures/release-1/exports.txt'), 'utf8')
  .trim()
  .split('\n\n')
  .map((section) => section.split('\n').map((line) => line.trim()))
  .map(([heading, ...names]) => ({ heading: heading!, names }))

test.each(released)('$heading keeps every name of release 1', ({ heading, names }) => {
  const [, specifier, condition] = /^(\S+)(?: \(only under (.+)\))?/.exec(heading)!
  const entry = entryPoints.find((it) => it.specifier === specifier && it.condition === condition)
  expect(entry, 'the entry point').toBeDefined()

  const values = valuesOf(entry!.source)
  // An interface may have become a class, which is exported as a value.
  const types = exportsOf(entry!.source).map(({ name }) => `type ${name}`)
  expect(names.filter((name) => !values.includes(name) && !types.includes(name))).toEqual([])
  if (heading === specifier) expect(entry!.browser, 'a stand-in for browsers').toBeUndefined()
})
