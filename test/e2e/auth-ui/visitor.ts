import axe from 'axe-core'
import type { Browser, BrowserContextOptions, Page } from 'playwright-core'
import { expect, onTestFinished } from 'vitest'

export const password = 'password123'

/** Opens a page in a browser profile of its own. */
export async function visit(browser: Browser, url: string, options?: BrowserContextOptions) {
  const context = await browser.newContext(options)
  onTestFinished(() => context.close())
  return openTab(await context.newPage(), url)
}

export async function openTab(page: Page, url: string) {
  const complaints: string[] = []
  page.on('pageerror', (error) => complaints.push(error.message))
  page.on('console', (message) => {
    // The browser logs each 4xx answer. React's warnings and CSP violations are what count.
    if (message.type() === 'error' && !message.text().startsWith('Failed to load resource')) {
      complaints.push(message.text())
    }
  })
  onTestFinished(() => expect(complaints).toEqual([]))
  await page.goto(url)

  const press = (name: string) => page.getByRole('button', { name, exact: true }).click()
  const field = (label: string) => page.getByLabel(label, { exact: true })
  async function submit(button: string, values: Record<string, string>) {
    for (const [label, value] of Object.entries(values)) await field(label).fill(value)
    await press(button)
  }

  return {
    page,
    press,
    field,
    submit,
    async logIn(username: string) {
      await press('Username')
      await submit('Log in', { Username: username, Password: password })
    },
    sees: (role: 'heading' | 'alert' | 'status', text: string) =>
      expect
        .poll(async () => (await page.getByRole(role).allTextContents()).join('\n'))
        .toContain(text),
    rendered: () => page.evaluate<string[]>('rendered'),
    /** Calls a function of @app/auth in the page. */
    call: (name: string, argument?: unknown) =>
      page.evaluate(([name, argument]) => (window as any).auth[name](argument), [
        name,
        argument,
      ] as const),
    async violations() {
      await page.evaluate(axe.source)
      const { violations } = await page.evaluate<axe.AxeResults>('axe.run()')
      return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))
    },
  }
}
