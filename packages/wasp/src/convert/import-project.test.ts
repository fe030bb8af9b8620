import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { app, auth, compile, convert, entity, writeProject } from '../../test/project.js'
import { importWaspProject } from '../index.js'

const diffSchemas = async () => ''
const page = (path: string) =>
  `page P { component: import P from "${path}" } route R { path: "/", to: P }\n`

describe('nothing is written', () => {
  test.each([
    [
      { 'app/main.wasp': app() },
      '../new',
      /no main.wasp or main.wasp.ts in .* Did you mean .*app\?/,
    ],
    [{ 'main.wasp.ts': '' }, '../new', /^main.wasp.ts:1:1: The spec exports no app/],
    [{ 'main.wasp': app() }, 'converted', /is inside the Wasp project/],
    [{ 'main.wasp': app() }, '..', /is not an empty folder/],
    [{ 'main.wasp': app() + page('@src/Gone') }, '../new', /^main.wasp:2:21: There is no file/],
  ])('for %j into %s', async (files, target, message) => {
    const from = writeProject(files)
    const listing = () => readdirSync(dirname(from), { recursive: true })
    const before = listing()
    await expect(importWaspProject({ from, to: join(from, target), diffSchemas })).rejects.toThrow(
      message,
    )
    expect(listing()).toEqual(before)
  })

  test('through a link into the original', async () => {
    const from = writeProject({ 'main.wasp': app() })
    symlinkSync(from, `${from}-link`, 'junction')
    await expect(importWaspProject({ from, to: `${from}-link/new`, diffSchemas })).rejects.toThrow(
      'is inside',
    )
  })
})

test('keepGoing converts the rest, and lists what it left out', async () => {
  const files = {
    'main.wasp': `${app()}${page('@src/Gone')}query q { fn: import q from "@src/q" }`,
    'src/q.js': 'export default 1',
  }
  const { read, listed } = await convert(files, { keepGoing: true })
  expect(read('src/server/operations.ts')).toContain('export const q = query(')
  expect(read('src/routes.ts')).toContain('defineRoutes({})')
  expect(listed).toEqual([
    expect.stringContaining('main.wasp:2 Left out: There is no file for "@src/Gone"'),
  ])
})

test("files that move take their importers along, and none of the user's is overwritten", async () => {
  const { read } = await convert({
    'todo.wasp': app('0.6.0') + page('@ext/Main.js'),
    'ext/Main.js':
      "import './Icon.js'\nimport './routes'\nimport './setup'\nimport './Main.css'\nexport default () => <p />",
    'ext/Icon.js': 'export default <i />',
    'ext/Main.css': '',
    'ext/routes.js': 'export const mine = 1',
    'ext/setup/index.js': '',
  })
  expect(read('src/Main.jsx')).toMatch(
    /^import '.\/Icon'\nimport '.\/app-routes'\nimport '.\/setup\/index'\nimport '.\/Main.css'\n/,
  )
  expect(read('src/app-routes.js')).toBe('export const mine = 1')
  expect(read('src/routes.ts')).toContain("import('./Main')")
})

test('odd files are copied or passed over, and never stop it', async () => {
  const bytes = Buffer.from([0x2f, 0x2f, 0xe9, 0xff, 0])
  const from = writeProject({
    'main.wasp': app(),
    'package.json': '{ nope',
    'public/logo.png': bytes,
    'src/latin.js': bytes,
    'src/wide.ts': Buffer.from("\uFEFFimport { prisma } from 'wasp/server'\nprisma", 'utf16le'),
    'src/deep.js': `export default ${'a + '.repeat(3000)}1`,
    'node_modules/a/index.js': '',
    '.wasp/out/a.js': '',
  })
  mkdirSync(join(from, 'src/loop'))
  symlinkSync(join(from, 'src'), join(from, 'src/loop/back'), 'junction')
  symlinkSync(join(from, 'nowhere'), join(from, 'src/broken'), 'junction')
  symlinkSync(writeProject({ 'key.txt': '' }), join(from, 'public/elsewhere'), 'junction')
  const to = `${from}-new`
  const { notes } = await importWaspProject({ from, to, diffSchemas })
  expect(notes.map(({ file }) => file)).toEqual([
    'package.json',
    'public/elsewhere/key.txt',
    'src/latin.js',
  ])
  expect(readFileSync(join(to, 'public/logo.png'))).toEqual(bytes)
  expect(readFileSync(join(to, 'src/wide.ts'), 'utf8')).toContain('@app/core/server')
  expect(
    ['node_modules', '.wasp', 'main.wasp'].filter((name) => existsSync(join(to, name))),
  ).toEqual([])
})

test("Wasp's Vite plugin is taken out, and the app's path aliases stay", async () => {
  const { read, listed } = await convert({
    'main.wasp': app('0.21.0'),
    'vite.config.ts':
      "import { wasp } from 'wasp/client/vite'\nexport default { plugins: [wasp(), mine()] }",
    'tsconfig.json':
      '{ // note\n"compilerOptions": { "paths": { "@/*": ["src/*"], "*": [".wasp/out/*"], } } }',
    'src/a.ts': "import '@/b'",
  })
  expect(read('vite.config.ts')).toBe('export default { plugins: [mine()] }')
  expect(read('tsconfig.json')).toContain('"paths": {"@/*":["./src/*"]},')
  expect(listed).toEqual([])
})

test('what a page imports through an alias is in the browser, and is followed if it moves', async () => {
  const { read } = await convert({
    'main.wasp': app('0.21.0') + page('@src/Page'),
    'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["src/*"] } } }',
    'src/Page.jsx': "import '@/key'\nimport '@/server/plans'\nexport default 1",
    'src/key.js': 'process.env.REACT_APP_KEY',
    'src/server/plans.js': '',
  })
  expect(read('src/Page.jsx')).toMatch(/^import '@\/key'\nimport '.\/shared\/plans'/)
  expect(read('src/key.js')).toBe('import.meta.env.REACT_APP_KEY')
})

test("in place, the copy of a Vite config still finds the project's root", () => {
  const { files } = compile({
    'main.wasp': app('0.21.0'),
    'vite.config.ts': "import { wasp } from 'wasp/client/vite'\na(__dirname, import.meta.url)",
  })
  expect(files.get('.app/wasp/vite.config.ts')).toBe(
    "a(__dirname.slice(0, -'/.app/wasp'.length), new URL('../../vite.config.ts', import.meta.url).href)",
  )
})

test('env files keep their values, and only our names change', async () => {
  const kept = 'KEY=ab$cd\r\nPEM="one\r\nPORT=two"\r\n'
  const { read, listed, to } = await convert({
    'main.wasp': app(),
    '.env.server': `${kept}PORT=3001\r\nWASP_WEB_CLIENT_URL=https://example.com\r\nDATABASE_URL=postgresql://secret`,
  })
  expect(read('.env.server')).toBe(
    `${kept}# Not used (this was the API's own port): PORT=3001\r\nAPP_URL=https://example.com\r\nDATABASE_URL=postgresql://secret`,
  )
  expect(listed).toEqual([
    expect.stringMatching(/^\.env\.server:6 This is still the Wasp app's database(?!.*secret)/),
  ])
  expect(read('.gitignore')).toContain('.env.server')
  expect(statSync(join(to, '.env.server')).mode & 0o077).toBe(0)
})

test('a schema that is ahead of its migrations is listed', async () => {
  const { migration, listed } = await convert({
    'main.wasp': app() + entity('Task', 'dueAt DateTime?\nnote String') + entity('Tag'),
    'migrations/1_init/migration.sql': `CREATE TABLE "Task" ("id" INTEGER);
      CREATE TABLE "Old" ("dueAt" DATETIME);
      CREATE TABLE "new_Task" ("id" INTEGER, "note" TEXT);`,
  })
  expect(migration?.unmigrated).toEqual(['Task.dueAt', 'Tag'])
  expect(listed).toEqual([expect.stringContaining('Run `app db migrate-dev`')])
})

test('a table that only a foreign key names has not been made', async () => {
  const { migration } = await convert({
    'main.wasp': app() + entity('Task') + entity('Tag'),
    'migrations/1_init/migration.sql':
      'CREATE TABLE "Task" ("id" INTEGER REFERENCES "Tag" ("id"));',
  })
  expect(migration?.unmigrated).toEqual(['Tag'])
})

test('a file of src/server that the browser loads moves to src/shared', async () => {
  const { read } = await convert({
    'main.wasp': `${app('0.16.0')}${page('@src/Page')}query q { fn: import q from "@src/server/q" }`,
    'src/Page.tsx': "import { need } from './server/utils'\nexport default need",
    'src/server/utils.ts': 'export const need = 1',
    'src/server/q.ts': "export { need as default } from './utils.js'",
  })
  expect(read('src/Page.tsx')).toContain("from './shared/utils'")
  expect(read('src/server/q.ts')).toContain("from '../shared/utils'")
  expect(read('src/shared/utils.ts')).toBe('export const need = 1')
})

test('an example gives the variables of an app that has none, less those best left unset', async () => {
  const { read, listed } = await convert({
    'main.wasp': app(),
    'env.server.example': 'DATABASE_URL=yours\nSTRIPE_KEY=sk_...\nGITHUB_CLIENT_ID=yours\n',
  })
  expect(read('.env.server')).toBe(
    '# DATABASE_URL=yours\nSTRIPE_KEY=sk_...\n# GITHUB_CLIENT_ID=yours\n',
  )
  expect(listed).toEqual([
    expect.stringContaining('.env.server:1 This is a copy of env.server.example'),
  ])
})

test('a Tailwind config is read as Wasp read it: mixed, CommonJS or TypeScript', async () => {
  const mixed = "import forms from 'forms'\nmodule.exports = {}"
  const { read } = await convert({
    'main.wasp': app('0.18.0'),
    'tailwind.config.js': mixed,
    'postcss.config.js': 'module.exports = {}',
  })
  expect([read('tailwind.config.js'), read('postcss.config.cjs')]).toEqual([
    mixed,
    'module.exports = {}',
  ])

  const { files } = compile({
    'main.wasp': app('0.18.0'),
    'tailwind.config.ts':
      "import { resolveProjectPath } from 'wasp/dev'\nexport default resolveProjectPath('a')",
  })
  expect(files.get('.app/wasp/tailwind.config.ts')).toBe("export default 'a'")
})

test("the app's own Vite config keeps the old rule for CommonJS libraries", async () => {
  const { read } = await convert({
    'main.wasp': app('0.16.0') + page('@src/Page'),
    'src/Page.jsx': "export { default } from 'kit'",
    'vite.config.ts': 'export default defineConfig({})',
  })
  expect(read('vite.config.ts')).toBe(
    "import { withOldInterop } from './src/compat/vite'\n\nexport default withOldInterop(defineConfig({}))",
  )
  expect(read('src/compat/vite.ts')).toContain('inconsistentCjsInterop')
})

test('names in the wrong case, which macOS forgave, are put right', async () => {
  const { read, listed } = await convert({
    'main.wasp': app() + page('@client/home.jsx'),
    'src/client/Home.jsx':
      "import './parts/nav.js'\nimport './logo.PNG?url'\nimport './Parts/Nav.js'\nimport '.'\nexport default 1",
    'src/client/Parts/Nav.js': '',
    'src/client/index.js': '',
    'src/client/logo.png': '',
  })
  expect(read('src/routes.ts')).toContain("import('./client/Home')")
  expect(read('src/client/Home.jsx').match(/'.*'/g)).toEqual([
    "'./Parts/Nav'",
    "'./logo.png?url'",
    "'./Parts/Nav.js'",
    "'.'",
  ])
  expect(listed).toEqual([])
})

test('a test outside src/ that names a module of Wasp is listed', async () => {
  const { listed } = await convert({
    'main.wasp': app('0.23.0'),
    'tests/a.test.ts': "import { vi } from 'vitest'\nvi.mock('wasp/server', () => ({}))",
    'tests/b.test.ts': "import './wasp/helpers'",
  })
  expect(listed).toEqual([expect.stringMatching(/^tests\/a.test.ts:2 .*"wasp\/server"/)])
})

test.each([
  [{}, true],
  [{ 'migrations/1_from_wasp/migration.sql': 'CREATE TABLE "SocialLogin" ();' }, true],
  [{ 'migrations/1_from_wasp/migration.sql': 'CREATE TABLE "AuthSession" ();' }, false],
])('in place after %j, whether an own provider gets a model: %s', (migrations, hasModel) => {
  const { files } = compile({
    'main.wasp': app('0.23.0', auth()) + entity('User'),
    'src/server/badge.js': "createProviderId('badge', id)",
    ...migrations,
  })
  expect(files.get('.app/wasp/schema.prisma')!.includes('model SocialLogin')).toBe(hasModel)
})
