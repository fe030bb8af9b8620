import type { Browser } from 'playwright-core'
import { onTestFinished } from 'vitest'

/** Opens an app as somebody who has never been there. */
export async function visit(browser: Browser, url: string) {
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  page.setDefaultTimeout(90_000)
  const errors: string[] = []
  page.on('pageerror', (error) => errors.push(error.message))
  await page.goto(url)

  const press = (name: string) => page.getByRole('button', { name, exact: true }).click()
  async function submit(button: string, fields: Record<string, string>) {
    await page.getByRole('button', { name: button, exact: true }).waitFor()
    for (const [label, text] of Object.entries(fields)) {
      await page.getByLabel(label, { exact: true }).fill(text)
    }
    await press(button)
  }

  return {
    page,
    errors,
    press,
    submit,
    async signUp(name: Record<string, string>) {
      await page.getByRole('link', { name: 'Create an account' }).click()
      await submit('Sign up', { ...name, Password: 'password123' })
    },
    async addTask(description: string) {
      await submit('Add', { 'New task': description })
      await page.getByRole('checkbox', { name: description }).waitFor()
    },
  }
}
