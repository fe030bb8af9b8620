import { request } from 'node:http'
import axe from 'axe-core'
import { launchBrowser } from 'test-support/browser'
import { callOperation, createProject, type TestServer } from 'test-support/project'
import { afterAll, beforeAll, expect, test } from 'vitest'

const project = createProject({ from: 'test/e2e/fixtures/console' })
const browser = await launchBrowser()
const page = await browser.newPage()
const errors: string[] = []
page.on('pageerror', (error) => errors.push(error.message))
page.on('console', (message) => message.type() === 'error' && errors.push(message.text()))
let server: TestServer
let base: string

const open = (path: string) => page.goto(`${base}/_app/${path}`)
const call = (name: string, args?: unknown) => callOperation(base, name, args)
const row = (name: string) =>
  page.locator('details', { has: page.getByText(name, { exact: true }) }).first()
const textOf = async (name: string) => (await row(name).textContent())!.replace(/\s+/g, ' ')

beforeAll(async () => {
  await project.migrate()
  server = await project.dev({ SHOP_API_KEY: 'key-12345678' })
  base = `${server.url}/shop`
  await call('add-list')
  await call('add-list')
})
afterAll(() => Promise.all([browser.close(), project.remove()]))

test('a write shows the queries that it woke, and those that read other rows', async () => {
  await call('get-tasks', 1)
  await call('count-tasks', 2)
  await open('calls')
  // The page is open already, so this call must arrive by itself.
  await call('add-task', { listId: 1, text: 'My diary' })
  await row('addTask').locator('summary').click()
  const text = await textOf('addTask')
  expect(text).toMatch(/200 addTask action.*1 SQL.*Wrote Task/)
  expect(text).toMatch(/Woke getTasks \(anonymous\) ?Other rows countTasks \(anonymous\)/)
  expect(text).toContain('INSERT INTO')

  await call('get-lists')
  await row('getLists').waitFor()
  expect(await row('addTask').getAttribute('open')).not.toBeNull()
})

test('a statement in a loop is flagged', async () => {
  expect(await textOf('getLists')).toContain('same statement 2 times')
  expect(await textOf('getTasks')).not.toContain('same statement')
})

test('an error is shown as text, and no argument or secret is', async () => {
  await call('pay')
  await call('add-task', { listId: 1, text: ['My diary'] })
  await open('calls')
  expect(await textOf('pay')).toMatch(
    /500 pay.*Error: <img src=x> \[redacted\] was refused.*SELECT '…'/,
  )
  expect(await textOf('addTask')).toContain('PrismaClientValidationError')
  expect(await page.content()).not.toMatch(/My diary|key-12345678|4242|<img/)
})

test('the picture has what each operation was seen to use, and outlives a reload', async () => {
  project.edit('app.ts', "title: 'Lists'", "title: 'Chores'")
  await server.waitFor(/Reloaded the server/)
  await open('')
  expect(await page.title()).toBe('App · Chores console')
  const cells = (name: string) => page.getByRole('row', { name }).getByRole('cell').allInnerTexts()
  const models = async (name: string) => (await cells(name)).slice(-3).map((text) => text.trim())
  expect(await models('getLists')).toEqual(['List Task', '', ''])
  expect(await models('addTask')).toEqual(['', 'Task', ''])
  expect(await models('tidy')).toEqual(['', '', 'Task'])
  expect(await page.locator('svg g', { hasText: 'getLists' }).locator('path.read').count()).toBe(2)
  expect(await cells('HomeRoute')).toEqual(['HomeRoute', '/', 'anyone'])
})

test('a schedule can be run now, and a failed job retried', async () => {
  await open('jobs')
  await page.getByRole('button', { name: 'Run now' }).click()
  const failed = page.getByRole('region', { name: 'Failed' })
  await failed.getByText('Not yet').waitFor()
  await failed.getByRole('button', { name: 'Retry' }).click()
  await page.getByRole('region', { name: 'Completed' }).getByText('tidy').waitFor()
  expect(await failed.count()).toBe(0)
})

test('the REST reference has the parameters and the answer, and the inbox is a tab', async () => {
  await page.getByRole('link', { name: 'REST' }).click()
  expect(await textOf('/api/lists/{id}')).toMatch(
    /GET.*id ?path ?number.*200.*\{ id: number tags: Array<"new" \| "old"> \}/,
  )
  expect(errors).toEqual([])
  await page.getByRole('link', { name: 'Mail' }).click()
  await page.getByRole('heading', { name: 'No mail yet' }).waitFor()
})

test.each(['light', 'dark'] as const)(
  'each page passes axe and fits a phone, in %s',
  async (colorScheme) => {
    await page.emulateMedia({ colorScheme })
    await page.setViewportSize({ width: 375, height: 700 })
    for (const path of ['', 'calls', 'jobs', 'rest']) {
      await open(path)
      await page.evaluate("document.querySelector('details')?.setAttribute('open', '')")
      await page.evaluate(axe.source)
      const { violations } = await page.evaluate<axe.AxeResults>('axe.run()')
      expect(
        violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
      ).toEqual([])
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375)
    }
  },
)

test('other sites and other host names are refused, even one that the app allows', async () => {
  const status = (method: string, path: string, headers: Record<string, string>) =>
    new Promise((resolve) =>
      request(`${base}/_app/${path}`, { method, headers }, (res) =>
        resolve(res.resume().statusCode),
      ).end(),
    )
  const origin = 'https://admin.example.com'
  const link = { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' }
  expect(
    await Promise.all([
      status('GET', 'calls', { origin }),
      status('GET', 'calls', { ...link, 'sec-fetch-dest': 'empty' }),
      status('POST', 'jobs?run=tidy', link),
      status('POST', 'jobs?run=tidy', { origin: 'null' }),
      status('GET', 'calls', { host: 'rebound.example.com' }),
      status('GET', 'calls', link),
    ]),
  ).toEqual([403, 403, 403, 403, 403, 200])
})

test('the history is bounded, and can be cleared', async () => {
  await call('call-often')
  await open('calls')
  expect(await page.locator('details').count()).toBe(200)
  await page.getByRole('button', { name: 'Clear' }).click()
  await page.getByRole('heading', { name: 'No calls yet' }).waitFor()
})
