import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { launchBrowser } from 'test-support/browser'
import { startProcess } from 'test-support/process'
import { createProject } from 'test-support/project'
import { root as repo } from 'test-support/repo'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'

const project = createProject({ from: 'test/install/fixtures/operations' })
const node = (...args: string[]) =>
  startProcess(process.execPath, args, { cwd: project.root, env: { PORT: '0' } })
const vite = (...args: string[]) =>
  node(join(repo, 'node_modules/vite/bin/vite.js'), 'build', ...args).exited

let url: string
let server: ReturnType<typeof node>
let browser: Awaited<ReturnType<typeof launchBrowser>>

beforeAll(async () => {
  for (const args of ['--outDir dist/client', '--ssr server/server.ts --outDir dist/server']) {
    const { code, output } = await vite(...args.split(' '))
    if (code !== 0) throw new Error(output)
  }
  server = node('dist/server/server.js')
  url = (await server.waitFor(/http:\S+/))[0]
  browser = await launchBrowser()
})

afterAll(async () => {
  await Promise.all([server?.stop(), browser?.close()])
  await project.remove()
})

async function open() {
  const page = await browser.newPage()
  const errors: string[] = []
  page.on('pageerror', (error) => errors.push(error.message))
  onTestFinished(() => page.close())
  await page.goto(url)
  await page.getByLabel('Milk (2030)').waitFor()
  return { page, errors, alert: () => page.getByRole('alert').textContent() }
}

test('an action refreshes the list, and invalid input is reported', async () => {
  const { page, errors, alert } = await open()
  await page.getByText('Add').click()
  await expect.poll(alert).not.toBe('')
  await page.getByLabel('New task').fill('Bread')
  await page.getByText('Add').click()
  await page.getByLabel('Bread').check()
  await expect.poll(alert).toBe('')
  expect(errors).toEqual([])
})

test('a toggle shows before the server answers, and is undone when it refuses', async () => {
  const { page, errors, alert } = await open()
  let release!: () => void
  const released = new Promise<void>((resolve) => (release = resolve))
  await page.route('**/set-done', (route) => released.then(() => route.continue()))
  // `check` fails unless the box is ticked as soon as the click has been handled.
  await page.getByLabel('Milk').check()
  release()
  await expect.poll(alert).toBe('The shop is closed')
  await expect.poll(() => page.getByLabel('Milk').isChecked()).toBe(false)
  expect(errors).toEqual([])
})

test("the browser's bundle has none of the server's code", () => {
  const files = readdirSync(join(project.root, 'dist/client/assets'))
  const bundle = files.map((file) => project.read(`dist/client/assets/${file}`)).join()
  expect(bundle).toContain('x-app-writes')
  expect(bundle).not.toContain('The shop is closed')
})
