import fc from 'fast-check'
import { parseSync } from 'oxc-parser'
import { expect, test } from 'vitest'
import { app, compile, writeProject } from '../../test/project.js'
import { compileWasp } from '../index.js'
import { literal, render } from './code.js'

const sources = Object.fromEntries(
  ['tasks/queries', 'tags/queries', 'query', 'new', '2-fast', 'tasks/index'].map((path) => [
    `src/${path}.ts`,
    'export const foo = 1\nexport default 2',
  ]),
)
const query = (name: string, path: string) =>
  `query ${name} { fn: import { foo } from "@src/${path}" }\n`
const operations = (spec: string) =>
  compile({ 'main.wasp': app() + spec, ...sources }).files.get('.app/wasp/operations.ts')!

test('two functions of one name, and declarations with our names, all keep theirs', () => {
  const spec =
    query('query', 'tasks/queries') + query('routes', 'tags/queries') + query('delete', 'query')
  expect(operations(spec).split('\n').slice(1).filter(Boolean)).toEqual([
    "import { query as appQuery } from '@app/operations/server'",
    "import * as queryModule from '../../src/query'",
    "import * as tagsQueries from '../../src/tags/queries'",
    "import * as tasksQueries from '../../src/tasks/queries'",
    'export const query = appQuery({ handler: tasksQueries.foo })',
    'export const routes = appQuery({ handler: tagsQueries.foo })',
    'const delete_ = appQuery({ handler: queryModule.foo })',
    'export { delete_ as delete }',
  ])
})

test('adding a declaration, before or after, renames no other', () => {
  const [first, added] = [query('a', 'tasks/queries'), query('b', 'tags/queries')]
  const lines = operations(first).split('\n')
  expect(operations(added + first).split('\n')).toEqual(expect.arrayContaining(lines))
  expect(operations(first + added).split('\n')).toEqual(expect.arrayContaining(lines))
})

test('whatever the names, the module is valid and exports exactly those', () => {
  const names =
    'query appQuery queryModule tasks tasksModule delete delete_ default args srcNew foo __proto__'.split(
      ' ',
    )
  const paths = Object.keys(sources).map((file) => file.slice('src/'.length))
  const declarations = fc.uniqueArray(
    fc.tuple(fc.constantFrom(...names), fc.constantFrom(...paths)),
    {
      minLength: 1,
      selector: ([name]) => name,
    },
  )
  fc.assert(
    fc.property(declarations, (list) => {
      const root = writeProject({
        'main.wasp': app() + list.map((it) => query(...it)).join(''),
        ...sources,
      })
      const text = compileWasp(root, 'main.wasp').files.get('.app/wasp/operations.ts')!
      const { errors, module } = parseSync('a.js', text, {
        sourceType: 'module',
        showSemanticErrors: true,
      })
      expect(errors).toEqual([])
      const exported = module.staticExports.flatMap(({ entries }) =>
        entries.map((it) => it.exportName.name),
      )
      expect(exported).toEqual(list.map(([name]) => name))
    }),
    { numRuns: 40 },
  )
})

test("the user's text and JSON stay data", async () => {
  const awkward = fc.string({ unit: fc.constantFrom(...Array.from('\'"\\\n\u2028`${}a🐝')) })
  const values = fc.sample(fc.oneof(fc.jsonValue(), awkward, fc.dictionary(awkward, awkward)), 200)
  const all = JSON.parse(`[{"__proto__":{"a":1}},${JSON.stringify(values)}]`)
  const module = `export default ${render(literal(all))}`
  const evaluated = await import(
    `data:text/javascript;base64,${Buffer.from(module).toString('base64')}`
  )
  expect(JSON.stringify(evaluated.default)).toBe(JSON.stringify(all))
})
