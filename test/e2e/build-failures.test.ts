import { existsSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { migrateDeploy } from '@app/db/migrate'
import { createProject } from 'test-support/project'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'

const project = createProject({
  from: 'test/e2e/fixtures/notes',
  files: { 'dist/earlier.txt': '', 'src/extra.ts': '', 'src/server/extra.ts': '' },
})

beforeAll(() => {
  project.edit('src/pages/about.tsx', 'import styles', "import '../extra'\nimport styles")
  project.edit('app.ts', 'import { routes }', "import './src/server/extra'\nimport { routes }")
})
afterAll(project.remove)

async function failedBuild(files: Record<string, string>, flags = ['--skip-typecheck']) {
  project.write(files)
  onTestFinished(() => {
    for (const file of Object.keys(files)) rmSync(join(project.root, file))
    project.write({ 'src/extra.ts': '', 'src/server/extra.ts': '' })
  })
  const { code, stderr } = await project.run(['build', ...flags])
  expect(code).toBe(1)
  expect(stderr).not.toContain('node_modules')
  expect(readdirSync(join(project.root, 'dist'))).toEqual(['earlier.txt'])
  expect(readdirSync(join(project.root, '.app/build'))).toEqual([])
  return stderr
}

test('fails on wrong types, which the generated entry supplies', async () => {
  const code = `import { operations } from '@app/operations'
    import { useParams } from '@app/router'
    import { createEntry } from '@app/core/runtime'
    void operations.addNote({ text: 1 })
    useParams('/nowhere')`
  const errors = await failedBuild({ 'src/extra.ts': code }, [])
  expect(errors.match(/^src\/extra\.ts\(\d/gm)).toEqual(
    [3, 4, 5].map((line) => `src/extra.ts(${line}`),
  )
})

test('says what the project lacks when that is why its types fail', async () => {
  for (const file of ['tsconfig.json', 'package.json']) {
    const text = project.read(file)
    onTestFinished(() => project.write({ [file]: text }))
  }
  project.edit('tsconfig.json', ', ".app/entry.d.ts"', '')
  project.write({ 'package.json': '{}' })
  expect(await failedBuild({}, [])).toMatch(
    /"include": .*entry\.d\.ts[^]*"imports": \{ "#entities"/,
  )
})

test('shows the chain by which a page reaches server code', async () => {
  expect(await failedBuild({ 'src/extra.ts': "import './server/notes'" })).toMatch(
    /src\/routes\.ts\n +imports src\/pages\/about\.tsx\n +imports src\/extra\.ts\n +imports src\/server\/notes\.ts\n/,
  )
})

test.each([
  [
    'a server file as an asset',
    'src/extra.ts',
    "console.log(new URL('../app.ts', import.meta.url))",
    'app.ts is server-only',
  ],
  ['an env file in public/', 'public/.env', 'KEY=1', 'public/.env is server-only'],
  [
    '/runtime in a page',
    'src/extra.ts',
    "import '@app/core/runtime'",
    'src/extra.ts imports @app/core/runtime',
  ],
  [
    'a lazy import of /runtime',
    'src/server/extra.ts',
    "export default () => import('@app/core/runtime')",
    'src/server/extra.ts imports @app/core/runtime',
  ],
  [
    'a lazy import of nothing',
    'src/server/extra.ts',
    "globalThis.f = () => import('not-installed')",
    'not-installed',
  ],
  [
    'a page that cannot be prerendered',
    'src/extra.ts',
    '\nwindow.scrollTo(0, 0)',
    /AboutRoute \(\/about\) cannot be prerendered.*window is not defined\n.*src\/extra\.ts:2/,
  ],
])('refuses %s', async (_what, file, text, message) => {
  expect(await failedBuild({ [file]: text })).toMatch(message)
})

test('never deletes a database under dist/', async () => {
  const database = join(project.root, 'dist/data/anything')
  await migrateDeploy({ url: `file:${database}`, dir: join(project.root, 'migrations') })
  const { code, stderr } = await project.run(['build'])
  expect(stderr).toContain('dist/data/anything belongs to a database')
  expect(code).toBe(1)
  expect(existsSync(database)).toBe(true)
})

test('nor uploads', async () => {
  rmSync(join(project.root, 'dist/data'), { recursive: true, force: true })
  project.write({ 'dist/.data/storage/avatar.png': 'picture' })
  const { code, stderr } = await project.run(['build'])
  expect(stderr).toContain('dist/.data/storage/avatar.png is stored data')
  expect(code).toBe(1)
})
