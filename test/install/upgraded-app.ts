import type { Browser } from 'playwright-core'
import { startOAuthProvider, type OAuthProvider } from 'test-support/oauth'
import { startSmtpServer } from 'test-support/smtp'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import type { Folder } from './outside.js'
import { heldBy, restoreData, switchProvider, type Provider } from './release-1.js'
import { visit } from './visitor.js'

/** Builds the upgraded project, and runs it on the data that release 1 wrote. */
export function testUpgradedApp(project: Folder, provider: Provider, browser: Browser) {
  const held = heldBy(provider)
  const app = 'node_modules/.bin/app'
  const bearer = { authorization: `Bearer ${held.bearer}` }
  let env: Record<string, string | undefined>
  let server: Awaited<ReturnType<Folder['serve']>>
  let oauth: OAuthProvider
  let buildOutput: string

  const post = (path: string, body: unknown, headers = {}) =>
    fetch(server.url + path, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: JSON.stringify(body),
    })
  const call = async (name: string, json: unknown = null) =>
    ((await (await post(`/operations/${name}`, { json }, bearer)).json()) as any).json

  beforeAll(async () => {
    switchProvider(project, provider)
    buildOutput = await project.run(`${app} build`)
    const smtp = await startSmtpServer()
    oauth = await startOAuthProvider()
    env = {
      ...smtp.env,
      DATABASE_URL: await restoreData(project, provider),
      GITHUB_SETTINGS: JSON.stringify(oauth.settings.gitHub),
      SSO_ISSUER: oauth.url,
      SSO_CLIENT_ID: oauth.settings.oidc.clientID,
      SSO_CLIENT_SECRET: oauth.settings.oidc.clientSecret,
    }
    server = await project.serve(`${app} start`, env)
    return () => Promise.all([server.stop(), smtp.close(), oauth.close()])
  })

  test('it builds with no warning, and prerenders', async () => {
    expect(buildOutput).not.toMatch(/warning/i)
    expect(await (await fetch(`${server.url}/about`)).text()).toContain('<h1>About this app</h1>')
  })

  test('a logged-in browser still sees its tasks, live, and has a socket', async () => {
    const { page, press, errors } = await visit(browser, `${server.url}/about`)
    const [name, value] = held.cookie.split('=')
    await page.context().addCookies([{ name, value, url: server.url, httpOnly: true }])
    await page.goto(server.url)
    await page.getByLabel('Crème brûlée').click()
    await press('Wave')
    await page.getByText('Hello, ann').waitFor()
    await expect.poll(async () => (await call('get-tasks'))[1].isDone).toBe(true)

    await call('create-task', { description: 'From elsewhere' })
    await page.getByLabel('From elsewhere').waitFor()
    await page.getByRole('link', { name: 'Milk' }).click()
    await page.getByRole('heading', { name: 'Milk, due 2030-01-02T03:04:05.678Z' }).waitFor()
    await press('Log out ann')
    await page.getByRole('button', { name: 'Log in', exact: true }).waitFor()
    expect(errors).toEqual([])
  })

  test('a bearer token and a password still work', async () => {
    const exported = await fetch(`${server.url}/api/tasks`, { headers: bearer })
    expect(exported.headers.get('x-edition')).toBe('first')
    expect(((await exported.json()) as any)[0]).toMatchObject({ description: 'Milk' })

    const logIn = (password: string) => post('/auth/username/login', { username: 'ann', password })
    expect((await logIn('password123')).status).toBe(200)
    expect((await logIn('password124')).status).toBe(401)
  })

  test('the links in old mail still work', async () => {
    const logIn = async (email: string, password: string) =>
      (await post('/auth/email/login', { email, password })).status
    expect(await logIn('bob@example.com', 'password123')).toBe(401)
    const { page, submit } = await visit(browser, server.url + held.verificationLink)
    await page.getByText('Your email has been verified.').waitFor()
    expect(await logIn('bob@example.com', 'password123')).toBe(200)

    await page.goto(server.url + held.resetLink)
    await submit('Set password', { 'New password': 'another one 2' })
    await page.getByText('Your password has been changed.').waitFor()
    expect(await logIn('cat@example.com', 'another one 2')).toBe(200)
  })

  test.each(['github', 'sso'])('a login through %s finds its user', async (id) => {
    const { person, username } = held.socialUsers[id]
    const { page, submit } = await visit(browser, `${server.url}/auth/${id}/login`)
    await submit('Allow', { Account: person.id, Email: person.email })
    expect(await page.getByRole('button', { name: 'Log out' }).textContent()).toContain(username)
  })

  // Release 1 had jobs on PostgreSQL alone.
  if (held.jobs)
    test('stored jobs run when due, and so does the schedule', async () => {
      const status = (id: string) => call('get-job', { id })
      await expect.poll(async () => (await status(held.jobs.dueSoon)).state).toBe('completed')
      expect(await call('get-tasks')).toContainEqual(
        expect.objectContaining({
          description: 'Added after five minutes',
          dueAt: '2031-05-06T07:08:09.010Z',
        }),
      )
      expect(await status(held.jobs.dueLater)).toMatchObject({ state: 'queued', attempts: 0 })
      expect(await status(held.jobs.completed)).toMatchObject({
        state: 'completed',
        result: { description: 'Added at once' },
      })
      const ticks = await call('count-ticks')
      await expect.poll(() => call('count-ticks')).toBeGreaterThan(ticks)
    })

  test('it logged no error, and stops cleanly', async () => {
    const { code, output } = await server.stop()
    expect(output).not.toContain('"level":"error"')
    expect(code).toBe(0)
  })

  test('no migration is due, and the next one follows from the old snapshots', async () => {
    expect(await project.run(`${app} db migrate-dev`, env)).toContain('Nothing to migrate.')

    const schema = project.read('schema.prisma')
    onTestFinished(() => project.write({ 'schema.prisma': schema }))
    project.write({ 'schema.prisma': schema.replace('  label String', '$&\n  note String?') })
    const output = await project.run(`${app} db migrate-dev --name note --create-only`, env)
    const sql = project.read(`migrations/${/\d{14}_note/.exec(output)![0]}/migration.sql`)
    expect(sql.replace(/^--.*/gm, '').trim()).toMatch(
      /^ALTER TABLE "Tick" ADD COLUMN +"note" TEXT;$/,
    )
  })
}
