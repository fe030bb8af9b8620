import type { Browser, Page } from 'playwright-core'
import { launchBrowser } from 'test-support/browser'
import { createProject } from 'test-support/project'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'

const project = createProject({ from: 'apps/todo' })
let browser: Browser
let users = 0

beforeAll(async () => {
  browser = await launchBrowser()
})
afterAll(async () => {
  await browser?.close()
  await project.remove()
})

const tasksOn = (page: Page) => page.getByRole('listitem').getByRole('link').allTextContents()
const checkbox = (page: Page, name: string) => page.getByRole('checkbox', { name })

async function add(page: Page, description: string) {
  await page.getByLabel('New task').fill(description)
  await page.getByRole('button', { name: 'Add' }).click()
  await checkbox(page, description).waitFor()
}

async function submitCredentials(page: Page, username: string, button: string) {
  await page.getByRole('button', { name: button }).waitFor()
  await page.getByLabel('Username').fill(username)
  await page.getByLabel('Password', { exact: true }).fill('password123')
  await page.getByRole('button', { name: button }).click()
}

test('the committed migrations match the schema', async () => {
  const { code, output } = await project.run(['db', 'migrate-dev'])
  expect(output).not.toContain('Wrote')
  expect(code).toBe(0)
})

describe('in a browser', () => {
  let url: string

  beforeAll(async () => {
    await project.build(['--skip-typecheck'])
    url = (await project.start()).url
  })

  async function signUp(at = url) {
    const page = await browser.newPage()
    const crashes: Error[] = []
    page.on('pageerror', (error) => crashes.push(error))
    onTestFinished(async () => {
      await page.close()
      expect(crashes).toEqual([])
    })
    const username = `user${++users}`
    await page.goto(at)
    await page.getByRole('link', { name: 'Create an account' }).click()
    await submitCredentials(page, username, 'Sign up')
    await page.getByText('Nothing to do yet').waitFor()
    return { page, username }
  }

  test.each(['development', 'production'])(
    'in %s, tasks change and outlast a reload',
    async (mode) => {
      const dev = mode === 'development' ? await project.dev() : undefined
      const { page } = await signUp(dev?.url)
      await add(page, 'Buy <b>milk</b>')
      await add(page, 'Water the plants')
      const saved = page.waitForResponse('**/update-task')
      await checkbox(page, 'milk').click()
      await saved

      await page.reload()
      await expect.poll(() => tasksOn(page)).toEqual(['Buy <b>milk</b>', 'Water the plants'])
      expect(await checkbox(page, 'milk').isChecked()).toBe(true)
      expect(await checkbox(page, 'plants').isChecked()).toBe(false)

      await page.getByRole('link', { name: 'Water the plants' }).click()
      await page.getByRole('heading', { name: 'Water the plants' }).waitFor()
      expect(page.url()).toMatch(/\/task\/\d+$/)
      await page.getByRole('link', { name: 'All tasks' }).click()
      await page.getByRole('button', { name: 'Delete Water the plants' }).click()
      await expect.poll(() => tasksOn(page)).toEqual(['Buy <b>milk</b>'])
    },
  )

  test('the filter lives in the URL', async () => {
    const { page } = await signUp()
    for (const task of ['Milk 50% & more', 'Bread', 'Oat milk']) await add(page, task)
    await checkbox(page, 'Oat milk').click()
    await page.getByLabel('Search').pressSequentially('milk')
    await expect.poll(() => tasksOn(page)).toEqual(['Milk 50% & more', 'Oat milk'])
    await page.getByRole('link', { name: 'open', exact: true }).click()
    await expect.poll(() => tasksOn(page)).toEqual(['Milk 50% & more'])
    expect(Object.fromEntries(new URL(page.url()).searchParams)).toEqual({
      q: 'milk',
      status: 'open',
    })

    await page.reload()
    await expect.poll(() => page.getByLabel('Search').inputValue()).toBe('milk')
    await page.goto(`${url}/?status=nonsense`)
    await expect.poll(() => tasksOn(page)).toHaveLength(3)
  })

  test('a toggle shows before the server answers, and is undone if it fails', async () => {
    const { page } = await signUp()
    await add(page, 'Milk')
    const held: any[] = []
    await page.route('**/update-task', (route) => void held.push(route))
    await checkbox(page, 'Milk').click()
    await expect.poll(() => checkbox(page, 'Milk').isChecked()).toBe(true)
    await expect.poll(() => held.length).toBe(1)
    await held[0].abort()
    await page.getByText('could not be saved').waitFor()
    await expect.poll(() => checkbox(page, 'Milk').isChecked()).toBe(false)
  })

  test('each user sees only their own tasks, and returns to where they were going', async () => {
    const owner = await signUp()
    await add(owner.page, 'Private plan')
    const taskPath = await owner.page
      .getByRole('link', { name: 'Private plan' })
      .getAttribute('href')

    const { page } = await signUp()
    await page.goto(url + taskPath)
    await page.getByText('There is no such task.').waitFor()
    const id = Number(taskPath!.split('/').at(-1))
    const stolen = await page.request.post(`${url}/operations/delete-task`, {
      data: { json: { id } },
    })
    expect(stolen.status()).toBe(404)

    await page.getByRole('button', { name: 'Log out' }).click()
    await page.waitForURL('**/login*')
    await page.goto(url + taskPath)
    await submitCredentials(page, owner.username, 'Log in')
    await page.getByRole('heading', { name: 'Private plan' }).waitFor()

    await page.goto(`${url}/task/abc`)
    await page.getByRole('heading', { name: 'Page not found' }).waitFor()
  })
})
