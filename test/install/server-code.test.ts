// Server code that reaches files and packages other than by an import must work in dist/ too.
import { cpSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { callOperation } from 'test-support/project'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { createOutside, slow, type Folder } from './outside.js'
import { copyTodoProject } from './todo-project.js'

vi.setConfig({ testTimeout: slow, hookTimeout: slow })

const outside = await createOutside()
afterAll(outside.remove)

const [project, dist] = [outside.folder('project'), outside.folder('dist')]
const app = 'node_modules/.bin/app'
let buildOutput: string

beforeAll(async () => {
  await copyTodoProject(project)
  cpSync(join(import.meta.dirname, 'fixtures', 'server-code'), project.root, { recursive: true })
  const imports =
    "import * as extras from './src/server/extras'\nimport './src/server/unportable'\n"
  project.write({
    'app.ts': imports + project.read('app.ts').replace('...tasks', '...tasks, ...extras'),
    '.env.server': 'KEY=ENV_SECRET\n',
  })
  // With --install-links, the fixture's own packages are copied in, as a tarball's files would be.
  const own = readdirSync(project.path('packages')).map((name) => `./packages/${name}`)
  const others = 'pdfkit@0.21 pino@10 pino-pretty@13 ms@2'
  await project.run(`npm install --ignore-scripts --install-links ${others} ${own.join(' ')}`)
  buildOutput = await project.run(`${app} build --skip-typecheck`)
})

test('dist/ pins what is not bundled, and never a package that is on no registry', () => {
  const { dependencies } = JSON.parse(project.read('dist/package.json'))
  expect(Object.keys(dependencies).join(' ')).toBe(
    'argon2 argon2-0.41.1 libsql ms pdfkit pino pino-pretty',
  )
  expect(dependencies['argon2-0.41.1']).toBe('npm:argon2@0.41.1')
})

test('the build names each line that cannot work there, and copies no secret', () => {
  expect(buildOutput.match(/(?<=Warning: )\S+ \w+/g)).toEqual([
    'src/server/unportable.js:3 finds',
    'src/server/unportable.js:4 finds',
    'src/server/unportable.js:5 loads',
  ])
  const copied = readdirSync(project.path('dist/server/files')).map((it) => it.split('-')[0])
  expect(copied).toEqual(['motto', 'terms_of_use', 'twice'])
})

async function startDist() {
  cpSync(project.path('dist'), dist.root, { recursive: true })
  project.remove()
  await dist.run('npm install --omit=dev --ignore-scripts')
  return dist.serve('node server.js', { DATABASE_URL: 'file:app.db' })
}

describe.each([
  ['under app dev', () => project.serve(`${app} dev`)],
  ['in dist/, with the project gone', startDist],
])('%s', (_where, start) => {
  let server: Awaited<ReturnType<Folder['serve']>>
  beforeAll(async () => {
    server = await start()
    return () => server.stop()
  })

  test.each([
    ['get-pdf', '%PDF-'],
    ['get-double', 42],
    [
      'get-texts',
      ['Be kind.', 'export const twice = (number) => number * 2\n', 2000, 'Less is more.'],
    ],
    ['get-sloppy', [0o755, 'MODULE_NOT_FOUND', 'function']],
    ['get-old-hash', ['0.41.1', '$argon2id']],
  ])('%s answers', async (name, json) => {
    expect(await callOperation(server.url, name), server.output()).toEqual({ status: 200, json })
  })

  test("pino's transports load", async () => {
    expect((await callOperation(server.url, 'log-pretty')).status, server.output()).toBe(200)
    await expect.poll(server.output).toMatch(/INFO.*Paid/)
    await expect.poll(server.output).toContain('PAID!')
  })
})
