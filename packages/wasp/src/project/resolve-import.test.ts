import { describe, expect, test } from 'vitest'
import { app, compile, mistakesIn } from '../../test/project.js'

const uses = {
  page: (value: string) => `${app()}page P { component: ${value} } route R { path: "/", to: P }`,
  query: (value: string) => `${app()}query q { fn: ${value} }`,
  api: (value: string) => `${app()}api a { fn: ${value}, httpRoute: (GET, "/a") }`,
  job: (value: string) => `${app()}job j { executor: PgBoss, perform: { fn: ${value} } }`,
  setup: (value: string) => `\n${app('0.11.0', `server: { setupFn: ${value} }`)}`,
}
const both = 'export const named = 1\nexport default 2'

describe.each(Object.entries(uses))('in a %s', (_kind, spec) => {
  test.each([
    ['@src/a', 'src/a.ts'],
    ['@src/a.ts', 'src/a.ts'],
    ['@src/a.js', 'src/a.ts'],
    ['@client/a.jsx', 'src/client/a.tsx'],
    ['@server/a.b', 'src/server/a.b.js'],
    ['@ext/a', 'ext/a/index.jsx'],
  ])('%s finds %s', (path, file) => {
    for (const clause of ['Any', '{ named }']) {
      const { files } = compile({
        'main.wasp': spec(`import ${clause} from "${path}"`),
        [file]: both,
      })
      expect([...files.values()].join()).toContain(`'../../${file.replace(/\.\w+$/, '')}'`)
    }
  })

  test('a missing file, a missing export and a rival are errors at that line', () => {
    const mistakes = (value: string) =>
      mistakesIn({
        'main.wasp': spec(value),
        'src/tasks.ts': both,
        'src/two.js': both,
        'src/two.tsx': both,
      })
    expect(mistakes('import A from "@src/taks"')).toEqual([
      expect.stringMatching(
        /^2:\d+ There is no file for "@src\/taks" in src\/. Did you mean "@src\/tasks"\?$/,
      ),
    ])
    expect(mistakes('import { nmaed } from "@src/tasks"')).toEqual([
      expect.stringMatching(
        /^2:\d+ src\/tasks.ts has no export named `nmaed`. Did you mean `named`\?$/,
      ),
    ])
    expect(mistakes('import A from "@src/two.js"')).toEqual([
      expect.stringMatching(/^2:\d+ "@src\/two.js" could be src\/two.js or src\/two.tsx\./),
    ])
  })
})

test.each([
  [
    'import f from "@src/a"',
    'export function f() {}',
    'has no default export. Write `import { f }`.',
  ],
  ['import { f } from "@src/a"', 'export default 1', 'For its default export, write `import f`.'],
  ['import { f } from "@src/a"', 'export type f = 1 // export const f', 'Export `f` from it.'],
  ['import { f } from "@src/a"', "export * from './a'", 'has no export named `f`'],
  ['import { f } from "./src/a"', 'export const f = 1', 'has no known prefix'],
  ['import { f } from "@src/A"', 'export const f = 1', 'Did you mean "@src/a"?'],
  ['import { f } from "@src/../../a"', 'export const f = 1', 'There is no file'],
])('%s of %j is refused', (value, text, mistake) => {
  expect(mistakesIn({ 'main.wasp': uses.query(value), 'src/a.ts': text })).toEqual([
    expect.stringContaining(mistake),
  ])
})

test.each([
  ['export const { f } = { f: 1 }', 'a.f'],
  ['const g = 1; export { g as f }', 'a.f'],
  ["export * from './b.js'", 'a.f'],
  ["export * from 'a-package'", 'withPlainResult(a.f)'],
  ['module.exports = { f: 1 }', 'a.f'],
])('%j may export f', (text, handler) => {
  const files = { 'src/a.js': text, 'src/b.ts': 'export const f = 1' }
  const compiled = compile({ 'main.wasp': uses.query('import { f } from "@src/a"'), ...files })
  expect(compiled.files.get('.app/wasp/operations.ts')).toContain(`handler: ${handler}`)
})
