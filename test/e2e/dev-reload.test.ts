import { existsSync, readdirSync, readlinkSync, renameSync, statSync } from 'node:fs'
import { join } from 'node:path'
import type { Browser, Page } from 'playwright-core'
import { launchBrowser } from 'test-support/browser'
import { callOperation, createProject, type TestServer } from 'test-support/project'
import { afterAll, beforeAll, expect, test } from 'vitest'

const project = createProject({
  from: 'test/e2e/fixtures/notes',
  name: "Team's App (1)",
  files: {
    '.env.server': 'FROM_FILE=ab$cd\nBOTH=file\nREACT_APP_SECRET=server\n',
    '.env.client': 'REACT_APP_NAME=first\nNOT_PUBLIC=1\n',
  },
})
let dev: TestServer
let browser: Browser
let page: Page
let pageLoads = 0
let isTabConnected = false
const call = async (name: string, args?: unknown) => (await callOperation(dev.url, name, args)).json
const textOf = (selector: string) => () =>
  page.textContent(selector, { timeout: 1000 }).catch(() => null)

beforeAll(async () => {
  ;[dev, browser] = await Promise.all([project.dev({ BOTH: 'real', VITE_X: '1' }), launchBrowser()])
  page = await browser.newPage()
  page.on('request', (request) => {
    if (!request.isNavigationRequest()) return
    pageLoads++
    isTabConnected = false
  })
  page.on('console', (message) => (isTabConnected ||= message.text() === '[vite] connected.'))
})
afterAll(() => Promise.all([browser?.close(), project.remove()]))

test('sets up an empty database, and the first page works without loading twice', async () => {
  await page.goto(dev.url)
  await page.getByRole('button', { name: 'Add' }).click()
  await expect.poll(textOf('li')).toBe('Milk')
  await page.getByRole('link', { name: 'About' }).click()
  await expect.poll(textOf('h1')).toBe('About notes')
  await page.goBack()
  expect(pageLoads).toBe(1)
})

test('gives the browser only REACT_APP_ variables, and lets real variables win', async () => {
  const env = JSON.parse((await page.textContent('#env'))!)
  expect(Object.keys(env).sort()).toEqual([
    'BASE_URL',
    'DEV',
    'MODE',
    'PROD',
    'REACT_APP_NAME',
    'SSR',
  ])
  expect(dev.output()).toContain('NOT_PUBLIC in .env.client is ignored')
  expect(await call('get-setting', 'FROM_FILE')).toBe('ab$cd')
  expect(await call('get-setting', 'BOTH')).toBe('real')
})

test('keeps the state of a page through edits to it and to the server', async () => {
  await page.getByRole('button', { name: 'Clicked 0' }).click()
  project.edit('src/pages/home.tsx', "shout('Notes')", "shout('My notes')")
  await expect.poll(textOf('h1')).toBe('My notes!')
  project.edit('src/server/notes.ts', "'hello'", "'hello 0'")
  await expect.poll(textOf('#greeting')).toBe('hello 0!')
  expect(await page.textContent('button')).toBe('Clicked 1')
})

test('answers each of fifty edits with the new code, and leaves nothing of the old', async () => {
  const entry = statSync(join(project.root, '.app/entry.js')).mtimeMs
  project.write({
    'src/server/clock.ts': `import { query } from '@app/operations/server'
      const ticking = ((globalThis as any).ticking ??= new Set())
      const self = {}
      setInterval(() => ticking.add(self), 1)
      export const countClocks = query({ async handler() {
        ticking.clear()
        while (!ticking.has(self)) await new Promise((resolve) => setTimeout(resolve, 5))
        return ticking.size
      } })`,
  })
  project.write({
    'src/server/notes.ts': `${project.read('src/server/notes.ts')}export * from './clock'\n`,
  })
  const before = openDatabaseFiles()
  for (let edit = 1; edit <= 50; edit++) {
    project.edit('src/server/notes.ts', `'hello ${edit - 1}'`, `'hello ${edit}'`)
    expect(await call('get-greeting')).toBe(`hello ${edit}!`)
  }
  expect(await call('count-clocks')).toBe(1)
  expect(openDatabaseFiles()).toBe(before)
  expect(statSync(join(project.root, '.app/entry.js')).mtimeMs).toBe(entry)
})

test('shows a syntax error by file and line, without the code, and recovers', async () => {
  project.write({
    'src/keys.server.ts': "// SERVER_ONLY_keys\n\nexport const secret = = 'SERVER_ONLY'\n",
  })
  await expect.poll(dev.output).toMatch(/src\/keys\.server\.ts:3:\d+\n[^]*export const secret = =/)
  await expect.poll(textOf('vite-error-overlay .message-body')).toContain('src/keys.server.ts:3')
  expect(await callOperation(dev.url, 'get-greeting')).toMatchObject({
    status: 500,
    json: { message: expect.stringContaining('src/keys.server.ts:3') },
  })
  await page.reload()
  expect(await page.textContent('pre')).toContain('src/keys.server.ts:3')
  expect(await page.content()).not.toContain('SERVER_ONLY')

  project.write({ 'src/keys.server.ts': "export const secret = 'fixed'\n" })
  await expect.poll(textOf('h1')).toBe('My notes!')
})

test('shows a page that reaches server code as an error, until it no longer does', async () => {
  await expect.poll(() => isTabConnected).toBe(true)
  project.write({ 'src/between.ts': "import './server/notes'" })
  project.edit('src/pages/home.tsx', "import './home.css'", "import '../between'")
  await expect.poll(textOf('vite-error-overlay .message-body')).toContain('imports src/between.ts')
  project.write({ 'src/between.ts': '' })
  await expect.poll(textOf('vite-error-overlay')).toBeNull()
  await expect.poll(textOf('h1')).toBe('My notes!')
})

test('picks up edits to both env files, even in a tab that has yet to open its socket', async () => {
  const loading = await browser.newPage()
  await loading.routeWebSocket(/./, () => {})
  await loading.goto(dev.url)
  expect(await loading.textContent('#env')).toContain('"REACT_APP_NAME":"first"')
  project.write({ '.env.server': 'ADDED=1\n', '.env.client': 'REACT_APP_NAME=second\n' })
  expect(await call('get-setting', 'ADDED')).toBe('1')
  expect(await call('get-setting', 'FROM_FILE')).toBeNull()
  await expect.poll(textOf('#env')).toContain('"REACT_APP_NAME":"second"')
  await loading.locator('#env', { hasText: '"REACT_APP_NAME":"second"' }).waitFor()
  await loading.close()
})

test('names the line that threw, and recovers once a missing file exists', async () => {
  project.write({
    'src/keys.server.ts': 'type T = 1\n\nexport const secret: T = (null as any).x\n',
  })
  expect((await call('get-greeting')).message).toMatch(
    /TypeError: .*\n {2}at src\/keys\.server\.ts:3:/,
  )
  project.write({ 'src/keys.server.ts': "export { secret } from './later'\n" })
  expect((await call('get-greeting')).message).toContain('./later')
  project.write({ 'src/later.ts': "export const secret = 'later'\n" })
  await expect.poll(() => call('get-greeting')).toBe('hello 50!')
})

test('keeps /runtime and the empty @prisma/client from server code', async () => {
  project.write({ 'src/later.ts': "export { createEntry as secret } from '@app/core/runtime'\n" })
  expect((await call('get-greeting')).message).toContain('src/later.ts imports @app/core/runtime')
  project.write({ 'src/later.ts': "export { Prisma as secret } from '@prisma/client'\n" })
  expect((await call('get-greeting')).message).toContain('src/later.ts imports @prisma/client')
  project.write({ 'src/later.ts': "export const secret = 'later'\n" })
  expect(await call('get-greeting')).toBe('hello 50!')
})

test('follows a new baseDir and a new setup file', async () => {
  project.write({ 'src/setup.ts': "export default () => { document.body.id = 'set-up' }\n" })
  project.edit('app.ts', 'routes, operations', "baseDir: '/shop', routes, operations")
  const other = await browser.newPage()
  await other.goto(`${dev.url}/shop/`)
  await expect.poll(() => other.textContent('#set-up #greeting')).toBe('hello 50!')
  expect(await (await fetch(`${dev.url}/shop/robots.txt`)).text()).toBe('User-agent: *\n')
  await Promise.all([other.close(), page.close()])
  project.edit('app.ts', "baseDir: '/shop', ", '')
})

test('regenerates the client on a schema edit, and says that a migration is due', async () => {
  expect(dev.output()).not.toContain('migration is due')
  project.edit('schema.prisma', 'text String', 'text String\n  color String?')
  await dev.waitFor(/A migration is due.*app db migrate-dev/)
  await project.migrate('color')
  expect(await call('get-notes')).toMatchObject([{ text: 'Milk', color: null }])
})

test('brings back a deleted .app/', async () => {
  renameSync(join(project.root, '.app'), join(project.root, '../removed'))
  await expect.poll(() => call('get-notes')).toHaveLength(1)
  expect(existsSync(join(project.root, '.app/entry.d.ts'))).toBe(true)
})

/** Only Linux can tell. Elsewhere this is 0. */
function openDatabaseFiles() {
  if (process.platform !== 'linux') return 0
  const dir = `/proc/${dev.child.pid}/fd`
  function target(fd: string) {
    try {
      return readlinkSync(join(dir, fd))
    } catch {
      // It has been closed since the listing.
      return ''
    }
  }
  return readdirSync(dir).filter((fd) => target(fd).endsWith('app.db')).length
}
