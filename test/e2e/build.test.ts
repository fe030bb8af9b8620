import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { brotliDecompressSync } from 'node:zlib'
import { launchBrowser } from 'test-support/browser'
import { startProcess } from 'test-support/process'
import { callOperation, createProject, type TestServer } from 'test-support/project'
import { root as repo } from 'test-support/repo'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'

const project = createProject({
  from: 'test/e2e/fixtures/notes',
  name: "Team's App",
  files: {
    '.env.server': 'KEY=ENV_SECRET\nREACT_APP_KEY=ENV_SECRET\n',
    '.env.client': 'REACT_APP_NAME=built\n',
    'dist/stale.txt': '',
    'vite.config.ts': `import tailwind from '@tailwindcss/vite'
      import react from '@vitejs/plugin-react'
      export default { plugins: [react(), tailwind()], resolve: { alias: { '~': import.meta.dirname + '/src' } } }`,
    'src/pages/home.css': "@import 'tailwindcss' source('..');",
  },
})
const dist = join(project.root, 'dist')
const elsewhere = mkdtempSync(join(tmpdir(), 'app-dist-'))
const filesIn = (dir: string) =>
  readdirSync(dir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
const filesWith = (dir: string, text: string) =>
  filesIn(dir).filter((file) => readFileSync(file).includes(text))
let server: TestServer

beforeAll(async () => {
  project.edit('app.ts', 'routes, operations', "baseDir: '/shop', routes, operations")
  project.edit('src/pages/home.tsx', '<h1>', '<h1 className="p-[7px]">')
  project.edit('src/pages/home.tsx', '../shout.ts', '~/shout')
  project.edit('src/server/notes.ts', '../shout.js', '~/shout')
  project.edit('tsconfig.json', '"strict"', '"paths": { "~/*": ["./src/*"] }, "strict"')
  project.edit('src/pages/about.tsx', '<main>', '<main title={process.env.KEY}>')
  const dev = await project.dev()
  await project.build([], { DATABASE_URL: '' })
  expect((await callOperation(`${dev.url}/shop`, 'get-greeting')).json).toBe('hello!')
  expect(await (await fetch(`${dev.url}/shop/src/pages/home.css`)).text()).toContain('7px')
  await dev.stop()
})
afterAll(async () => {
  await project.remove()
  rmSync(elsewhere, { recursive: true, force: true })
})

test('holds no secret, database, stale file, other driver or path of this machine', () => {
  expect(
    filesIn(dist).filter((file) => /\/\.env|\.db|stale/.test(file.slice(dist.length))),
  ).toEqual([])
  expect(filesWith(dist, 'ENV_SECRET')).toEqual([])
  expect(filesWith(dist, repo)).toEqual([])
  expect(filesWith(dist, 'pg-protocol')).toEqual([])
  expect(filesWith(join(dist, 'client'), 'SERVER_ONLY')).toEqual([])
  expect(filesWith(join(dist, 'server'), 'SERVER_ONLY_keys')).toHaveLength(1)
  expect(filesWith(join(dist, 'server'), 'Clicked')).toEqual([])
})

test('pins the native modules, and compresses the assets', () => {
  const { version } = JSON.parse(
    readFileSync(join(repo, 'node_modules/libsql/package.json'), 'utf8'),
  )
  expect(JSON.parse(project.read('dist/package.json')).dependencies).toEqual({ libsql: version })
  const entry = filesIn(dist).find((file) => /assets\/app-.*\.js$/.test(file))!
  expect(brotliDecompressSync(readFileSync(`${entry}.br`)).equals(readFileSync(entry))).toBe(true)
  const { hashedFiles } = JSON.parse(project.read('dist/manifest.json'))
  expect(hashedFiles).toContain(`assets/${basename(entry)}`)
})

test("runs in another folder by the Dockerfile's steps, and migrates its own database", async () => {
  const steps = project.read('dist/Dockerfile')
  expect(steps).toMatch(/^USER node\n[^]*^CMD \["node", "server\.js"\]$/m)
  const copy = join(elsewhere, 'app')
  cpSync(dist, copy, { recursive: true })
  const early = startProcess(process.execPath, ['server.js'], { cwd: copy })
  expect(await early.exited).toMatchObject({ code: 1 })
  expect(early.output()).toContain('needs libsql. Run `npm install --omit=dev`')
  const install = /^RUN npm (.*)$/m.exec(steps)![1]!.split(' ')
  const npm = startProcess('npm', [...install, '--prefer-offline', '--no-audit'], { cwd: copy })
  expect(await npm.exited).toMatchObject({ code: 0 })
  server = await project.start({ DATABASE_URL: `file:${elsewhere}/app.db` }, { dist: copy })
  expect((await callOperation(`${server.url}/shop`, 'get-notes')).json).toEqual([])
})

test("names the user's file and line in a stack trace", async () => {
  expect((await callOperation(`${server.url}/shop`, 'crash')).status).toBe(500)
  const line =
    project
      .read('src/server/notes.ts')
      .split('\n')
      .findIndex((text) => text.includes('throw')) + 1
  await expect.poll(server.output).toContain(`src/server/notes.ts:${line}:`)
})

test('serves a prerendered page that is styled at once and hydrates, and one with Tailwind', async () => {
  const browser = await launchBrowser()
  onTestFinished(() => browser.close())
  const inert = await browser.newPage({ javaScriptEnabled: false })
  await inert.goto(`${server.url}/shop/about`)
  expect(await inert.$eval('h1', (h1) => getComputedStyle(h1).color)).toBe('rgb(4, 5, 6)')
  expect(await inert.$eval('img', (image) => image.naturalWidth)).toBe(8)

  const page = await browser.newPage()
  const errors: string[] = []
  page.on('pageerror', (error) => errors.push(error.message))
  await page.goto(`${server.url}/shop/about`)
  await expect
    .poll(() => page.click('button').then(() => page.textContent('button')))
    .not.toBe('Liked 0')

  await page.goto(`${server.url}/shop/`)
  await page.getByRole('button', { name: 'Add' }).click()
  expect(await page.textContent('li')).toBe('Milk')
  expect(await page.$eval('h1', (h1) => getComputedStyle(h1).padding)).toBe('7px')
  expect(await page.textContent('#env')).toContain('"REACT_APP_NAME":"built"')
  expect(errors).toEqual([])
})

test('`app start` runs the build with .env.server', async () => {
  const started = await project.serve(['start'], /"Listening"/)
  expect((await callOperation(`${started.url}/shop`, 'get-setting', 'KEY')).json).toBe('ENV_SECRET')
  expect((await started.stop()).code).toBe(0)
})
