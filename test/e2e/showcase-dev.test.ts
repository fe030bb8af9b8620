import { launchBrowser } from 'test-support/browser'
import { createProject } from 'test-support/project'
import { column, logIn, signUp } from 'test-support/showcase'
import { afterAll, expect, onTestFinished, test } from 'vitest'

const project = createProject({ from: 'apps/showcase' })
afterAll(project.remove)

test('`app dev` needs no set-up, and a live query outlasts a server edit', async () => {
  const dev = await project.dev()
  const url = `http://localhost:${dev.port}`
  const browser = await launchBrowser()
  onTestFinished(() => browser.close())
  const page = await browser.newPage({ baseURL: url })

  await page.goto('/signup')
  await signUp(page, 'ann')
  await page.getByText('Check your inbox').waitFor()
  await page.goto('/_app/mail')
  await page
    .locator('a[href*="/verify?token="]')
    .first()
    .evaluate((link: HTMLAnchorElement) => location.assign(link.href))
  await page.getByText('Continue to log in').click()
  await logIn(page, 'ann@example.com')
  await page.getByLabel('Online').getByLabel('ann').waitFor()
  await page.evaluate(() => document.body.setAttribute('data-same-document', 'yes'))

  // The import runs outside the page, so only the live query can bring its cards there.
  const importCard = (data: string) => page.request.post('/api/import', { data })
  await importCard('Before the edit')
  await column(page, 'To do').getByText('Before the edit').waitFor()
  project.edit('src/server/import.ts', 'res.status(201)', 'res.status(202)')
  await expect.poll(async () => (await importCard('\n')).status()).toBe(202)
  await importCard('After the edit')
  await column(page, 'To do').getByText('After the edit').waitFor()

  expect(await page.getAttribute('body', 'data-same-document')).toBe('yes')
  await page.getByLabel('Online').getByLabel('ann').waitFor()
  expect(dev.output()).not.toMatch(/error|failed/i)
}, 120_000)
