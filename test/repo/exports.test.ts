import { entryPoints, exportsOf, valuesOf } from 'test-support/entry-points'
import { expect, test } from 'vitest'

// To accept a change: npm test -- test/repo/exports --update
test('the public exports are those of the snapshot', async () => {
  const sections = entryPoints.map(({ specifier, condition, source, browser }) => {
    const note = condition ? ` (only under ${condition})` : browser ? ' (server-only)' : ''
    const names = exportsOf(source).map(({ name, isType }) => `  ${isType ? 'type ' : ''}${name}\n`)
    return `${specifier}${note}\n${names.join('')}`
  })
  await expect(sections.join('\n')).toMatchFileSnapshot('exports.snapshot.txt')
})

// Otherwise a bundler reports a missing export, and nobody reads why the import is wrong.
const standIns = new Set(entryPoints.flatMap(({ browser }) => browser ?? []))

test.each([...standIns].map((file) => [file.split('packages').at(-1), file]))(
  'packages%s exports the names that it stands in for',
  (_name, file) => {
    const replaced = entryPoints.filter(({ browser }) => browser === file)
    const names = new Set(replaced.flatMap(({ source }) => valuesOf(source)))
    expect(valuesOf(file!)).toEqual([...names].toSorted())
  },
)
