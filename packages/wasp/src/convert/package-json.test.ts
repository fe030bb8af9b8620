import { expect, test } from 'vitest'
import { app, convert } from '../../test/project.js'

test("package.json has the app's dependencies, those that Wasp supplied, and ours", async () => {
  const { read } = await convert({
    'main.wasp': app('0.11.0', 'dependencies: [("moment", "2.29.1"), ("react", "^17")]'),
    'package.json':
      '{ "dependencies": { "wasp": "file:.wasp/out" }, "scripts": { "up": "wasp deploy", "lint": "eslint" } }',
    'src/server/a.js': "import 'uuid'\nimport 'node:fs'",
    'tailwind.config.cjs': 'module.exports = {}',
  })
  const { dependencies, devDependencies, scripts, overrides } = JSON.parse(read('package.json'))
  expect(dependencies).toMatchObject({ moment: '2.29.1', uuid: '^9.0.0', react: '^19.2.0' })
  expect(Object.keys(dependencies).filter((name) => /wasp|auth|jobs/.test(name))).toEqual([])
  expect(devDependencies.tailwindcss).toMatch(/^\^3/)
  expect(overrides.react).toBe('$react')
  expect(Object.keys(scripts)).toEqual(['lint', 'dev', 'build', 'start', 'typecheck'])
  expect(read('postcss.config.cjs')).toContain('tailwindcss')
})

test.each([
  ['0.19.0', "import 'react-kit'", '^18.3.1'],
  ['0.11.0', 'Page.defaultProps = {}', '^18.3.1'],
  ['0.11.0', "import 'react-router-dom'; import '@wasp/queries'", '^19.2.0'],
  ['0.20.0', "import 'react-kit'", '^19.2.0'],
])('in %s, a page with %s runs on React %s', async (version, text, range) => {
  const { read } = await convert({
    'main.wasp': `${app(version)}page P { component: import P from "@src/Page" }`,
    'src/Page.jsx': `${text}\nexport default 1`,
  })
  const { dependencies, devDependencies } = JSON.parse(read('package.json'))
  expect(dependencies).toMatchObject({ react: range, 'react-dom': range })
  expect(devDependencies['@types/react'].slice(0, 3)).toBe(range.slice(0, 3))
})

test('the spec outranks a stray package.json, whose other keys stay', async () => {
  const { read, listed } = await convert({
    'main.wasp': app('0.11.0', 'dependencies: [("moment", "2.29.1")]'),
    'package.json': JSON.stringify({
      workspaces: ['.wasp/out/*'],
      prettier: { semi: false },
      scripts: { up: 'wasp deploy', build: 'make' },
      devDependencies: { moment: '1.0.0', '@tanstack/react-query-devtools': '^4.0.0' },
    }),
    'src/client/a.js': "import 'prop-types'\nimport 'lodash/get'",
  })
  const manifest = JSON.parse(read('package.json'))
  expect(manifest).toMatchObject({
    prettier: { semi: false },
    dependencies: {
      moment: '2.29.1',
      lodash: '^4.17.21',
      'prop-types': '^15.8.1',
      '@tanstack/react-query-devtools': '^5.90.0',
    },
    overrides: { '@tanstack/react-query': '$@tanstack/react-query' },
  })
  expect(manifest).not.toHaveProperty('workspaces')
  expect(listed).toEqual([expect.stringMatching(/^package.json:1 Scripts .*: `up`, `build`\.$/)])
})

test('a library that the framework also uses gets its range, and a new major version is listed', async () => {
  const { read, listed } = await convert({
    'main.wasp': app('0.11.0', 'dependencies: [("nodemailer", "6.9.1"), ("socket.io", "4.6.1")]'),
    'package.json': '{ "devDependencies": { "@testing-library/react": "^14.0.0" } }',
  })
  const { dependencies, devDependencies } = JSON.parse(read('package.json'))
  expect(dependencies).toMatchObject({ nodemailer: '^10.5.0', 'socket.io': '^4.8.1' })
  expect(devDependencies['@testing-library/react']).toBe('^16.0.0')
  expect(listed).toEqual([
    expect.stringContaining('`@testing-library/react` was ^14.0.0'),
    expect.stringContaining('`nodemailer` was 6.9.1, and is now ^10.5.0'),
  ])
})

test.each([
  ['OpenSaaS', undefined, 'open-saas'],
  ['myAPIApp', 'Not A Name', 'myapi-app'],
  ['todoApp', '@team/todo', '@team/todo'],
])('the app %s, whose package was %s, is now %s', async (appName, name, expected) => {
  const { read } = await convert({
    'main.wasp': app().replace('Demo', appName),
    'package.json': JSON.stringify({ name }),
  })
  expect(JSON.parse(read('package.json')).name).toBe(expected)
})

test("scripts call our commands in place of Wasp's, and only those with none are listed", async () => {
  const scripts = {
    start: 'wasp start',
    seed: 'wasp db reset && wasp db seed demo',
    format: 'prettier src main.wasp.ts',
    ship: 'wasp deploy fly deploy',
  }
  const { read, listed } = await convert({
    'main.wasp': app(),
    'package.json': JSON.stringify({ scripts }),
  })
  expect(JSON.parse(read('package.json')).scripts).toMatchObject({
    start: 'app start',
    seed: 'app db reset && app db seed demo',
    format: scripts.format,
  })
  expect(listed).toEqual([expect.stringMatching(/left out: `ship`\.$/)])
})

test('a package that the app imports and only its lock file names becomes a dependency', async () => {
  const packages = {
    'node_modules/springs': { version: '4.1.0' },
    'node_modules/unused': { version: '1.0.0' },
  }
  const { read, listed } = await convert({
    'main.wasp': app('0.23.0'),
    'package-lock.json': JSON.stringify({ packages }),
    'src/a.js': "import 'springs'\nimport 'unheard-of'",
  })
  const { dependencies } = JSON.parse(read('package.json'))
  expect([dependencies.springs, dependencies.unused]).toEqual(['^4.1.0', undefined])
  expect(listed).toEqual([expect.stringContaining('src/a.js:2 `unheard-of` is not among')])
})

test("the app's own packages keep their locked versions, and Wasp's and ours do not", async () => {
  const at = (version: string, more = {}) => ({ version, ...more })
  const kept = {
    'node_modules/charts': at('2.0.1', {
      dependencies: { colour: '1', pg: '8' },
      optionalDependencies: { native: '1' },
    }),
    'node_modules/charts/node_modules/colour': at('1.0.0', { dependencies: { names: '1' } }),
    'node_modules/names': at('1.2.0'),
    'node_modules/native': at('1.0.0'),
  }
  const others = ['colour', 'lucia', 'pg', 'react', 'prisma'].map((name) => [
    `node_modules/${name}`,
    at('3.0.0'),
  ])
  const plugin = { 'node_modules/plugin': at('1.0.0', { peerDependencies: { vite: '^7' } }) }
  const { read } = await convert({
    'main.wasp': app('0.23.0'),
    'package.json':
      '{ "dependencies": { "charts": "^2", "plugin": "^1", "react": "^19", "prisma": "5" } }',
    'package-lock.json': JSON.stringify({
      packages: { ...kept, ...plugin, ...Object.fromEntries(others) },
    }),
  })
  expect(JSON.parse(read('package-lock.json')).packages).toEqual({ '': {}, ...kept })
})
