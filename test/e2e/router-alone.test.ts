import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { cp, mkdir, mkdtemp, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { launchBrowser } from 'test-support/browser'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'

const repo = join(import.meta.dirname, '../..')
let dir: string
let url: string
let server: ReturnType<typeof spawn>
let browser: Awaited<ReturnType<typeof launchBrowser>>

beforeAll(async () => {
  await mkdir(join(repo, '.tmp'), { recursive: true })
  dir = await mkdtemp(join(repo, '.tmp/router-'))
  await cp(join(repo, 'test/install/fixtures/router'), dir, { recursive: true })
  const options = { cwd: dir, env: { ...process.env, NODE_ENV: 'production', PORT: '0' } }
  const vite = (...args: string[]) =>
    promisify(execFile)(
      process.execPath,
      [join(repo, 'node_modules/vite/bin/vite.js'), 'build', ...args],
      options,
    )
  await vite('--outDir', 'dist/client')
  await vite('--ssr', 'server.ts', '--outDir', 'dist/server')
  server = spawn(process.execPath, ['dist/server/server.js'], options)
  const [line] = await Promise.race([once(server.stdout!, 'data'), once(server.stderr!, 'data')])
  url = String(line).trim()
  if (!url.startsWith('http')) throw new Error(url)
  browser = await launchBrowser()
})

afterAll(async () => {
  server?.kill()
  await browser?.close()
  await rm(dir, { recursive: true, force: true })
})

async function open(path: string) {
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  const seen = { documents: 0, scripts: [] as string[], errors: [] as string[] }
  page.on('request', (request) => {
    if (request.resourceType() === 'document') seen.documents++
    if (request.resourceType() === 'script') seen.scripts.push(request.url())
  })
  page.on('pageerror', (error) => seen.errors.push(error.message))
  const response = await page.goto(url + path)
  await page.locator('h1').waitFor()
  return {
    page,
    seen,
    status: response!.status(),
    link: (name: string) => page.getByRole('link', { name, exact: true }),
    shows: (text: string) => expect.poll(() => page.locator('h1').textContent()).toBe(text),
    scrollY: () => page.evaluate(() => window.scrollY),
  }
}

test('navigates under baseDir, keeping the layout mounted and the title in step', async () => {
  const { page, seen, link, shows } = await open('/')
  await page.getByLabel('Note').fill('kept')
  await link('Item').click()
  await shows('Item 1 by date')
  expect(page.url()).toBe(`${url}/item/1?sortBy=date`)
  await expect.poll(() => page.title()).toBe('Item 1')
  expect(await link('Item').getAttribute('aria-current')).toBe('page')

  await link('Files').click()
  await shows('a b/é 50%.txt')
  await expect.poll(() => page.title()).toBe('Shop')
  expect(await page.getByLabel('Note').inputValue()).toBe('kept')
  expect(seen).toMatchObject({ documents: 1, errors: [] })

  await page.reload()
  await shows('a b/é 50%.txt')
})

test("fetches a page's code on hover or focus, and no sooner", async () => {
  const { seen, link } = await open('/')
  const fetched = (name: string) => seen.scripts.some((script) => script.includes(`/${name}-`))
  expect([fetched('editor'), fetched('files')]).toEqual([false, false])
  await link('Editor').hover()
  await expect.poll(() => fetched('editor')).toBe(true)
  await link('Files').focus()
  await expect.poll(() => fetched('files')).toBe(true)
})

test('a blocker holds a navigation, and warns before a reload', async () => {
  const { page, link, shows } = await open('/editor')
  await page.getByLabel('Draft').fill('unsaved')
  await link('Home').click()
  await page.getByText('Stay').click()
  await shows('Editor')

  const dialog = page.waitForEvent('dialog')
  await page.evaluate(() => void setTimeout(() => location.reload()))
  expect((await dialog).type()).toBe('beforeunload')
  await (await dialog).dismiss()

  await link('Home').click()
  await page.getByText('Leave').click()
  await shows('Home')
})

test('scrolls to the top, back to where it was, and to a hash', async () => {
  const { page, link, shows, scrollY } = await open('/')
  await page.evaluate(() => window.scrollTo(0, 900))
  await link('Item').click()
  await shows('Item 1 by date')
  await expect.poll(scrollY).toBe(0)
  await page.goBack()
  await expect.poll(scrollY).toBe(900)
  await page.reload()
  await shows('Home')
  await expect.poll(scrollY).toBe(900)
  await link('Comments').click()
  await expect.poll(scrollY).toBeGreaterThan(1900)
})

test('an address that redirects does not trap the Back button', async () => {
  const { page, shows } = await open('/')
  await page.goto(`${url}/product/7`)
  await shows('Item 7 by name')
  expect(page.url()).toBe(`${url}/item/7`)
  await page.goBack()
  await shows('Home')
})

test('has not-found and error pages, inside the root component', async () => {
  const { page, status, link, shows } = await open('/nowhere')
  expect(status).toBe(404)
  await shows('Page not found')

  await link('Broken').click()
  await shows('Something went wrong')
  expect(await page.textContent('body')).not.toContain('A detail for developers')
  await link('Home').click()
  await shows('Home')

  await page.goto(`${url}/item/abc`)
  await shows('Page not found')
  await page.goto(`${url}/item/1?sortBy=size`)
  expect(await page.getByRole('alert').textContent()).toContain('not valid. sortBy:')
  await link('Go to the home page').click()
  await shows('Home')
})

test('a prerendered page is in the HTML, and hydrates without a mismatch', async () => {
  const html = await (await fetch(`${url}/about`)).text()
  expect(html).toContain('<h1>About</h1>')
  expect(html).toContain('href="/shop/editor"')
  const { page, seen } = await open('/about')
  await page.getByText('Hydrated').waitFor()
  expect(seen.errors).toEqual([])
  expect(html).toContain(`<p>${await page.locator('p').first().textContent()}</p>`)
})

test('a tab left open across a deploy recovers from a missing chunk', async () => {
  const { page, seen, link, shows } = await open('/')
  await page.route('**/item-*.js', (route) =>
    seen.documents === 1 ? route.fulfill({ status: 404 }) : route.continue(),
  )
  await link('Comments').click()
  await shows('Item 2 by name')
  expect(page.url()).toBe(`${url}/item/2#comments`)
  expect(seen.documents).toBe(2)
})

test('a chunk that stays missing gives the error page after one new document', async () => {
  const { page, seen, link, shows } = await open('/')
  await page.route('**/item-*.js', (route) => route.fulfill({ status: 404 }))
  await link('Item').click()
  await shows('Something went wrong')
  expect(seen.documents).toBe(2)
})
