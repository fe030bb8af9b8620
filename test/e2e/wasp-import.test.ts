import { createHash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Browser } from 'playwright-core'
import { launchBrowser } from 'test-support/browser'
import { freePort } from 'test-support/http'
import { startOAuthProvider } from 'test-support/oauth'
import { callOperation, createProject } from 'test-support/project'
import { startSmtpServer } from 'test-support/smtp'
import { createWaspProject, importWaspProject, openPage, selectRows } from 'test-support/wasp'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'

let browser: Browser
beforeAll(async () => {
  browser = await launchBrowser()
})
afterAll(() => browser.close())

const options = { timeout: 240_000 }

function fingerprint(root: string) {
  return readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .map((file) => `${file} ${createHash('sha256').update(readFileSync(file)).digest('hex')}`)
}

/** Converts a fixture, then type-checks, builds and starts it, with no edit in between. */
async function convertAndStart(version: string, env: Record<string, string> = {}) {
  const original = await createWaspProject(version)
  onTestFinished(original.remove)
  const before = fingerprint(original.root)
  const project = await importWaspProject(original)
  onTestFinished(project.remove)
  expect(fingerprint(original.root)).toEqual(before)

  expect(JSON.parse(project.read('package.json')).dependencies['@app/auth']).toMatch(
    /^file:vendor\//,
  )
  const { output } = await project.build()
  expect(output).not.toMatch(/Warning/)
  const PORT = String(await freePort())
  const isCopied = original.databaseUrl.startsWith('file:')
  const DATABASE_URL = isCopied
    ? `file:${join(project.root, '.data/app.db')}`
    : original.databaseUrl
  const { url } = await project.start({
    ...env,
    PORT,
    DATABASE_URL,
    APP_URL: `http://127.0.0.1:${PORT}`,
  })
  return { project, url, DATABASE_URL }
}

test('a spec with mistakes stops the import, which shows them all and writes nothing', async () => {
  const project = createProject({
    files: { 'old/main.wasp': 'app A { titel: "" }\nquery q { fn: 1 }' },
  })
  onTestFinished(project.remove)
  const { code, stderr } = await project.run(['import', 'old', 'new'])
  expect(code).toBe(1)
  expect(stderr).toMatch(/main\.wasp:1:9: [^]*main\.wasp:2:15: [^]*Nothing was written/)
  expect(readdirSync(project.root)).toEqual(['old'])
})

test(
  'a 0.7 project: JSX in .js files, React 18, react-router 5, usernames, SQLite',
  options,
  async () => {
    const { project, url } = await convertAndStart('0.7')
    const line = project
      .read('src/client/Shelf.jsx')
      .split('\n')
      .findIndex((it) => it.includes('useHistory()'))
    expect(project.report).toContain(
      `src/client/Shelf.jsx:${line + 1}  \`useHistory\` is from react-router 5`,
    )

    const { page, errors, click, sees, logIn } = await openPage(browser, url)
    await sees('Join')
    // Only another page imports the stylesheet.
    await page.goto(`${url}/login`)
    await expect
      .poll(() => page.evaluate(() => getComputedStyle(document.body).color))
      .toBe('rgb(40, 30, 20)')
    await logIn('Username', 'ann', 'password123')
    await sees('ann has 1 book')
    await sees('Fetched 1')
    await sees('All quiet')
    await page.getByRole('link', { name: 'Profile' }).click()
    await sees('ann, in short')
    await sees('The about tab')
    await page.getByRole('link', { name: 'Leave' }).click()
    await sees('One more chapter')
    expect(await page.title()).toBe('Reading list 📚')

    await page.getByRole('link', { name: 'Middlemarch' }).click()
    await sees('MIDDLEMARCH, added in 2022')
    await click('Back')
    await page.getByLabel('Title').fill('Middlemarch')
    await click('Add')
    await sees('You have that one')
    await page.getByLabel('Title').fill('Persuasion')
    await click('Add')
    await page.waitForURL(`${url}/book/2`)
    await click('Back')

    await click('Whisper a password')
    await sees('Speak up')
    await click('Shout a password')
    await sees('Changed')
    await click('Log out')
    await logIn('Username', 'ann', 'LOUD')
    await sees('ann has 2 books')

    await click('Log out')
    await page.getByRole('link', { name: 'Join' }).click()
    await page.getByLabel('Name', { exact: true }).fill('bo')
    await page.getByLabel('Known as').fill('Bookworm')
    await page.getByLabel('Secret').fill('password456')
    await click('Create account')
    await sees('Bookworm has 0 books')
    expect(errors).toEqual([])
  },
)

test(
  'a 0.11 project: email and Google, jobs, sockets, APIs, Tailwind, PostgreSQL',
  options,
  async () => {
    const smtp = await startSmtpServer()
    onTestFinished(smtp.close)
    const provider = await startOAuthProvider()
    onTestFinished(provider.close)
    const { url } = await convertAndStart('0.11', {
      ...smtp.env,
      GOOGLE_CLIENT_ID: 'garden',
      GOOGLE_CLIENT_SECRET: 'secret',
      GOOGLE_ENDPOINTS: JSON.stringify(provider.settings.google),
    })

    const { page, errors, click, sees, logIn, consentAs } = await openPage(browser, url)
    await logIn('Email', 'ann@example.com', 'password123')
    await sees('Gardening in Bath')
    await sees('2 plants in all')
    await sees('In May, weed around all 1')
    const color = await page.locator('header').evaluate((header) => getComputedStyle(header).color)
    expect(color).toBe('rgb(47, 125, 50)')
    expect(await page.locator('html').getAttribute('data-set-up')).toBe('yes')

    await click('Wave')
    await sees('ann@example.com waved')
    await page.getByLabel('Tip').fill('Mulch')
    await click('Share')
    await click('Forget Mulch')
    await page.getByText('Forget Mulch').waitFor({ state: 'detached' })

    await Promise.all([page.waitForResponse('**/operations/water'), click('Thirsty')])
    await sees('Watered')
    await click('Start a dry spell')
    expect((await smtp.nextMailTo('weather@example.com')).subject).toBe('1 dried out')
    await page.getByRole('link', { name: 'Basil' }).click()
    await sees('All about Basil')
    await page.goto(`${url}/plant/2`)
    await sees('Thirsty')

    await click('Log out ann@example.com')
    await page.getByRole('link', { name: 'Use my other account' }).click()
    await consentAs('10769150350006150715')
    await sees('Gardening in Oslo')
    expect(errors).toEqual([])

    const almanac = await fetch(`${url}/api/almanac`)
    expect(Object.fromEntries(almanac.headers)).toMatchObject({
      'cache-control': 'no-store',
      'x-garden': 'yes',
    })
    const post = (path: string, body: string) =>
      fetch(url + path, { method: 'POST', headers: { 'content-type': 'application/json' }, body })
    expect(await (await post('/hooks/rain', '{ 4 mm')).json()).toEqual({ received: '{ 4 mm' })
    await post('/auth/email/signup', '{"email":"cy@example.com","password":"password789"}')
    expect((await smtp.nextMailTo('cy@example.com')).subject).toBe('Welcome to the garden')
    expect(await (await fetch(`${url}/about.json`)).json()).toEqual({ url, gardeners: 3 })
    expect(await (await fetch(`${url}/robots.txt`)).text()).toBe('User-agent: *\n')
  },
)

test(
  'a 0.16 project: Auth and AuthIdentity, GitHub, env schemas, a Vite config',
  options,
  async () => {
    const provider = await startOAuthProvider()
    onTestFinished(provider.close)
    const { project, url } = await convertAndStart('0.16', {
      GITHUB_CLIENT_ID: 'recipes',
      GITHUB_CLIENT_SECRET: 'secret',
      GITHUB_ENDPOINTS: JSON.stringify(provider.settings.gitHub),
    })

    const { page, errors, click, sees, logIn, consentAs } = await openPage(browser, url)
    await logIn('Username', 'ChefAnn', 'ｐassword①23')
    await sees('Hello, chefann of the Bistro')
    await sees('Visit 7')
    await sees('Recipe box, second edition')
    const color = await page.locator('header').evaluate((header) => getComputedStyle(header).color)
    expect(color).toBe('rgb(217, 59, 43)')

    await click('Soup by chefann')
    await sees('Soup! by chefann')
    await click('Add toast')
    await sees('Toast by chefann')
    await click('Add toast')
    await sees('The box holds 2')

    await click('Log out chefann')
    await page.getByRole('link', { name: 'GitHub' }).click()
    await consentAs('583231')
    await sees('Hello, stranger of the Diner')
    await click('Log out 583231')
    await page.getByRole('link', { name: 'GitHub' }).click()
    await consentAs('42')
    await page.getByText("of the octo-42's kitchen").waitFor()
    await page.goto(`${url}/no/such/page`)
    await sees('Nothing is cooking here')
    expect(errors).toEqual([])

    const status = async (name: string, args: object) =>
      (await callOperation(url, name, args)).status
    const guest = { username: 'Guest', password: 'password1', next: 'password2' }
    expect(await status('invite', { ...guest, password: 'short' })).toBe(422)
    expect(await status('invite', guest)).toBe(200)
    expect(await status('change-password', guest)).toBe(200)
    expect(await status('change-password', guest)).toBe(403)
    expect(await status('change-password', { ...guest, password: guest.next })).toBe(200)
    expect((await callOperation(url, 'get-cooks')).json).toEqual([
      'chefann',
      'guest',
      expect.any(String),
    ])

    const { output } = await project.run(['db', 'migrate-dev'])
    expect(output).toContain('Nothing to migrate')
  },
)

test(
  'a 0.25 project: a TypeScript spec, strict types, own logins, ky, PostgreSQL',
  options,
  async () => {
    const smtp = await startSmtpServer()
    onTestFinished(smtp.close)
    const provider = await startOAuthProvider()
    onTestFinished(provider.close)
    const { project, url, DATABASE_URL } = await convertAndStart('0.25', {
      ...smtp.env,
      GITHUB_CLIENT_ID: 'shed',
      GITHUB_CLIENT_SECRET: 'secret',
      GITHUB_ENDPOINTS: JSON.stringify(provider.settings.gitHub),
    })
    expect(project.report).toContain('Running the code of main.wasp.ts')
    expect(project.read('tsconfig.json')).toContain('"strict": true')

    const { page, errors, click, sees, logIn, consentAs } = await openPage(browser, url)
    expect(await (await fetch(`${url}/about/rules`)).text()).toMatch(/<h1>Our (<!-- -->)?rules/)
    const form = page.locator('main > :first-child')
    expect(await form.evaluate((it) => getComputedStyle(it).boxShadow)).toBe('none')
    await logIn('Email', 'ann@example.com', 'password123')
    await sees('Tools for ann')
    // The Prisma extension hides the broken rake, and `enabled` was never an option there.
    await sees('Spade and Saw')
    await page.getByRole('link', { name: '/tool/1' }).click()
    await page.waitForURL(`${url}/tool/1`)
    await click('Mend')
    await sees('Only the keeper may')
    await click('Log out')
    await click('Use my PIN')
    await sees('Tools for ann')
    await click('Log out')

    await page.getByRole('link', { name: 'GitHub' }).click()
    await consentAs('583231')
    await sees('GitHub: 583231')
    await click('Mend')
    await sees('Ordered once')
    await expect.poll(async () => (await callOperation(url, 'get-tools')).json).toHaveLength(3)

    await page.goto(`${url}/auth/badge/callback?badge=B-7`)
    await sees('Tools for cy')
    await page.goto(`${url}/auth/badge/callback?badge=B-8`)
    await sees('Tools for B-8')
    const refused = await fetch(`${url}/auth/badge/callback?badge=7`, { redirect: 'manual' })
    expect(refused.headers.get('location')).toBe(`${url}/login?error=That+is+no+badge`)
    expect(errors).toEqual([])

    const count = async (login: string) =>
      (await callOperation(url, 'operations_count-of', login)).json
    expect([await count('ann@example.com'), await count('583231'), await count('B-7')]).toEqual([
      2, 1, 0,
    ])
    expect(await selectRows(DATABASE_URL, 'SELECT name FROM pgboss_wasp.job')).toEqual([['mend']])
    expect((await project.run(['db', 'seed'], { DATABASE_URL })).code).toBe(0)
    expect(
      await selectRows(DATABASE_URL, `SELECT "password" FROM "User" WHERE "handle" = 'guest'`),
    ).toEqual([[null]])
  },
)
