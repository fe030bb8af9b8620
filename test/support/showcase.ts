import type { Page } from 'playwright-core'

export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true })

export const column = (page: Page, name: string) => page.getByRole('region', { name })

export async function logIn(page: Page, email: string, password = 'password123') {
  await button(page, 'Log in').waitFor()
  await page.getByLabel('Email').fill(email)
  await page.getByLabel('Password', { exact: true }).fill(password)
  await button(page, 'Log in').click()
}

export async function signUp(page: Page, name: string, username = name) {
  await page.getByLabel('Email').fill(`${name}@example.com`)
  await page.getByLabel('Password', { exact: true }).fill('password123')
  await page.getByLabel('Username').fill(username)
  await button(page, 'Sign up').click()
}
