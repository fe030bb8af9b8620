import type { Browser } from 'playwright-core'
import { launchBrowser } from 'test-support/browser'
import { createLibrary, openPage, saveArticle } from 'test-support/library'
import type { TestProject, TestServer } from 'test-support/project'
import { afterAll, beforeAll, expect, test } from 'vitest'

let project: TestProject
let server: TestServer
let browser: Browser
let base: string

const get = (path: string, accept = 'text/html') => fetch(base + path, { headers: { accept } })
const htmlOf = async (path: string) => (await get(path)).text()

beforeAll(async () => {
  project = await createLibrary()
  ;[server, browser] = await Promise.all([project.dev({ SECRET: 'ENV_SECRET' }), launchBrowser()])
  base = `${server.url}/lib`
  await saveArticle(server.url, 'welcome', 'Welcome')
})
afterAll(() => Promise.all([browser?.close(), project?.remove()]))

test('a page arrives with its data and its styles, and no secret', async () => {
  const { page, colour } = await openPage(browser, `${base}/kb/welcome`, {
    javaScriptEnabled: false,
  })
  expect([await page.textContent('h1'), await colour()]).toEqual(['Welcome', 'rgb(2, 2, 2)'])
  expect(await htmlOf('/')).toContain('after left')
  expect(await htmlOf('/')).not.toContain('ENV_SECRET')
})

test("it hydrates with no warning from React's development build", async () => {
  const { page, complaints } = await openPage(browser, `${base}/`)
  await page.getByText('suspended in the browser').waitFor()
  expect(complaints).toEqual([])
})

test('an edit refreshes the open page in place, and is in the next render', async () => {
  const { page, colour, complaints } = await openPage(browser, `${base}/kb/welcome`)
  await page.getByRole('button', { name: 'Liked 0' }).click()
  project.edit('src/pages/article.tsx', 'Liked', 'Loved')
  await page.getByRole('button', { name: 'Loved 1' }).waitFor()
  project.edit('src/pages/page.css', '2, 2, 2', '3, 3, 3')
  await expect.poll(colour).toBe('rgb(3, 3, 3)')
  expect(await htmlOf('/kb/welcome')).toContain('Loved')
  expect([await page.getByRole('button', { name: 'Loved 1' }).count(), complaints]).toEqual([1, []])
})

test("the page's CSS wins even when the root's arrives late", async () => {
  const page = await browser.newPage()
  await page.route('**/root.css', (route) => void setTimeout(() => void route.continue(), 500))
  await page.goto(`${base}/widgets`)
  await page.getByRole('heading', { name: '/widgets compiled' }).waitFor()
  expect(await page.$eval('h1', (h1) => getComputedStyle(h1).color)).toBe('rgb(2, 2, 2)')
})

test("a route may have a project file's name, and a public folder an index.html", async () => {
  for (const accept of ['text/html', '*/*']) {
    const response = await get('/LICENSE', accept)
    expect([response.status, await response.text()]).toEqual([
      200,
      expect.stringContaining('id="root"'),
    ])
  }
  expect(await htmlOf('/docs/')).toContain('The docs folder')
  expect(await htmlOf('/sitemap.xml')).toContain('/lib/guide/1<')
})

test('a page that imports server code is refused on the server too', async () => {
  project.write({ 'src/server/key.ts': "export const key = 'SERVER_KEY'" })
  project.edit('src/pages/later.tsx', 'import', "import { key } from '../server/key'\nimport")
  project.edit('src/pages/later.tsx', '<li>', '<li>{key}')
  await expect.poll(async () => (await get('/')).status).toBe(500)
  expect(await htmlOf('/')).not.toContain('SERVER_KEY')
  await server.waitFor(/onError page Home: .*src\/server\/key.ts is server-only/)
})
