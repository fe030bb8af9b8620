import { createHmac, randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { request } from 'node:http'
import axe from 'axe-core'
import pg from 'pg'
import type { Browser, BrowserContextOptions, Page } from 'playwright-core'
import { launchBrowser } from 'test-support/browser'
import { freePort } from 'test-support/http'
import { startOAuthProvider, type OAuthProvider } from 'test-support/oauth'
import { createPostgresDatabase } from 'test-support/postgres'
import { startProcess } from 'test-support/process'
import { createProject, type TestServer } from 'test-support/project'
import { button, column, logIn, signUp } from 'test-support/showcase'
import { startSmtpServer } from 'test-support/smtp'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { startApple } from '../../packages/auth/test/apple.js'
import { codeFor } from '../../packages/auth/test/authenticators.js'

const project = createProject({ from: 'apps/showcase' })
const WEBHOOK_SECRET = 'a secret of the webhook'
const APP_SECRET = 'a secret that signs the links to attachments'
let smtp: Awaited<ReturnType<typeof startSmtpServer>>
let provider: OAuthProvider
let browser: Browser
let server: TestServer
let buildOutput: string
let serverEnv: Record<string, string>
let isMailDown = false
const apple = await startApple()

beforeAll(async () => {
  ;[smtp, provider] = await Promise.all([
    startSmtpServer({
      onRcptTo: (_address, _session, done) =>
        done(isMailDown ? Object.assign(new Error('Down'), { responseCode: 451 }) : null),
    }),
    startOAuthProvider(),
  ])
  const DATABASE_URL = await createPostgresDatabase()
  // A cron job that is due at night cannot be watched.
  project.edit('src/server/jobs.ts', "'0 3 * * *'", "'*/2 * * * * *'")
  project.edit(
    'src/server/auth.ts',
    'apple: social',
    `apple: { ...social, configFn: () => ({ issuer: '${apple.url}' }) }`,
  )
  buildOutput = (await project.build(['--skip-typecheck'])).output
  const seeded = await startProcess(process.execPath, ['dist/server.js', 'seed', 'demo'], {
    cwd: project.root,
    env: { DATABASE_URL, APP_SECRET },
  }).exited
  if (seeded.code !== 0) throw new Error(seeded.output)

  const PORT = String(await freePort())
  serverEnv = {
    ...smtp.env,
    ...apple.env,
    PORT,
    // Passkeys need a name. Apple's stand-in, at 127.0.0.1, is then another site.
    APP_URL: `http://localhost:${PORT}`,
    MODERATOR_EMAIL: 'ada@example.com',
    DATABASE_URL,
    APP_SECRET,
    WEBHOOK_SECRET,
    ARCHIVE_AFTER_DAYS: '0',
    SSO_ISSUER: provider.url,
    SSO_CLIENT_ID: provider.settings.oidc.clientID,
    SSO_CLIENT_SECRET: provider.settings.oidc.clientSecret,
  }
  server = await project.start(serverEnv)
  browser = await launchBrowser()
})
afterAll(async () => {
  await browser?.close()
  await project.remove()
  await Promise.all([smtp?.close(), provider?.close()])
})

/** Opens a browser of its own. An error in its console, a CSP violation too, fails the test. */
async function visit(path: string, options?: BrowserContextOptions) {
  const page = await browser.newPage({ baseURL: serverEnv.APP_URL, ...options })
  const errors: string[] = []
  page.on('pageerror', (error) => errors.push(error.message))
  page.on('console', (message) => {
    const isRefusal = /responded with a status of 4/.test(message.text())
    if (message.type() === 'error' && !isRefusal) errors.push(message.text())
  })
  onTestFinished(async () => {
    await page.close()
    expect(errors).toEqual([])
  })
  await page.goto(path)
  return page
}

async function visitAs(name: string, path = '/board') {
  const page = await visit(path)
  await logIn(page, `${name}@example.com`)
  await page.waitForURL(path)
  return page
}

async function consent(page: Page, id: string, email: string) {
  await button(page, 'Allow').waitFor()
  await page.getByLabel('Account').fill(id)
  await page.getByLabel('Email').fill(email)
  await button(page, 'Allow').click()
}

async function type(page: Page, label: string, text: string) {
  await page.getByLabel(label, { exact: true }).fill(text)
  await page.keyboard.press('Enter')
}

const alertOf = (page: Page) => page.getByRole('alert').innerText()

test('the build has no warning, so the committed migrations match the schema', () => {
  expect(buildOutput).not.toMatch(/warn|migrat/i)
})

test('the landing page is styled by Tailwind before any script runs, and hydrates', async () => {
  const brand = 'rgb(15, 118, 110)'
  const colorOf = (element: Element) => getComputedStyle(element).backgroundColor
  const plain = await visit('/', { javaScriptEnabled: false })
  const start = plain.getByRole('link', { name: 'Get started' })
  expect(await start.evaluate(colorOf)).toBe(brand)

  const forms = await visit('/login')
  expect(await button(forms, 'Log in').evaluate(colorOf)).toBe(brand)

  // The HTML was made for an anonymous visitor, and this one is logged in.
  const page = await visitAs('ada')
  await page.goto('/')
  await page.getByRole('link', { name: 'Open the board' }).click()
  await page.getByRole('heading', { name: 'Team board' }).waitFor()
})

test('signup, mail, verification, login and reset', async () => {
  const page = await visit('/signup')
  await signUp(page, 'dora', 'ada')
  expect(await alertOf(page)).toMatch(/username/i)
  await page.getByLabel('Your role').fill('Research')
  await signUp(page, 'dora')
  await page.getByText('Check your inbox').waitFor()

  await page.goto('/login')
  await logIn(page, 'dora@example.com')
  expect(await alertOf(page)).toContain('Invalid credentials')
  await page.goto((await smtp.nextMailTo('dora@example.com')).links[0]!)
  await page.getByText('Continue to log in').click()
  await logIn(page, 'dora@example.com')
  await page.getByRole('link', { name: 'Account', exact: true }).click()
  await page.getByText('Research · dora@example.com').waitFor()

  await button(page, 'Log out').click()
  await page.getByRole('link', { name: 'Forgot your password?' }).click()
  await button(page, 'Send reset link').waitFor()
  await type(page, 'Email', 'dora@example.com')
  await page.goto((await smtp.nextMailTo('dora@example.com')).links[0]!)
  await type(page, 'New password', 'another password 2')
  await page.getByText('Continue to log in').click()
  await logIn(page, 'dora@example.com')
  expect(await alertOf(page)).toContain('Invalid credentials')
  await logIn(page, 'dora@example.com', 'another password 2')
  await page.waitForURL('/board')
})

test('a first social login chooses a username, and keeps its last way in', async () => {
  const page = await visit('/login')
  const providers = page.getByRole('link', { name: /Continue with/ })
  await providers.first().waitFor()
  expect(await providers.allInnerTexts()).toEqual(['Continue with Apple', 'Continue with SSO'])
  await providers.last().click()
  // With no address, a magic link is no way in either.
  await consent(page, 'e-1', '')

  await page.waitForURL('/welcome')
  await type(page, 'Username', 'ada')
  expect(await alertOf(page)).toBe('That username is taken.')
  await type(page, 'Username', 'Eve')
  await page.getByLabel('Online').getByLabel('eve').waitFor()

  await page.getByRole('link', { name: 'Account', exact: true }).click()
  await button(page, 'Unlink SSO').click()
  expect(await alertOf(page)).toContain('only way to log in')
})

test('the account page links and unlinks, revokes, and changes the password', async () => {
  const page = await visitAs('cleo', '/account')
  await button(page, 'Link SSO').click()
  await consent(page, 'c-1', 'cleo@work.example.com')
  await button(page, 'Unlink SSO').click()
  await button(page, 'Link SSO').waitFor()

  const phone = await visitAs('cleo')
  await page.reload()
  await page.getByRole('button', { name: /^End Chrome/ }).click()
  await phone.waitForURL(/\/login/)

  await button(page, 'Change password').click()
  await page.getByLabel('Current password').fill('password123')
  await type(page, 'New password', 'another password 2')
  await page.getByText('Your password is changed').waitFor()
  await logIn(phone, 'cleo@example.com', 'another password 2')
  await phone.waitForURL('/board')
  await expect.poll(() => phone.getByRole('heading', { level: 1 }).innerText()).toBe('Team board')
})

test("two browsers see each other's presence, cards and comments", async () => {
  const [ada, ben] = [await visitAs('ada'), await visitAs('ben')]
  await ada.getByLabel('Online').getByLabel('ben').waitFor()

  await type(ada, 'Add a card to To do', 'Plan the launch')
  await button(ben, 'Move Plan the launch to Doing').click()
  await column(ada, 'Doing').getByText('Plan the launch').click()
  await column(ben, 'Doing').getByText('Plan the launch').click()
  await type(ben, 'Your comment', '<b>Friday?</b>')
  await ada.getByText('<b>Friday?</b>').waitFor()
  expect(await smtp.nextMailTo('ada@example.com')).toMatchObject({
    subject: 'ben commented on your card',
    text: expect.stringContaining('<b>Friday?</b>'),
  })

  await button(ada, 'Delete').click()
  expect(await alertOf(ben)).toBe('There is no such card.')
  await button(ben, 'Log out').click()
  await ada.getByLabel('Online').getByLabel('ben').waitFor({ state: 'detached' })
})

test('a signed webhook and an upload add cards to an open board', async () => {
  const page = await visitAs('ada')
  // Parsing and writing this again would change its bytes.
  const body = '{ "title":  "Disk is 90% full" }'
  async function send(secret: string) {
    const headers = { 'x-signature': createHmac('sha256', secret).update(body).digest('hex') }
    return (await fetch(`${server.url}/api/hooks/card`, { method: 'POST', headers, body })).status
  }
  expect([await send('another secret'), await send(WEBHOOK_SECRET)]).toEqual([401, 201])
  await column(page, 'To do').getByText('Disk is 90% full').waitFor()

  const upload = (text: string) =>
    page
      .getByLabel('Import a list')
      .setInputFiles({ name: 'list.txt', mimeType: 'text/plain', buffer: Buffer.from(text) })
  await upload(`Never added\n${'x'.repeat(201)}`)
  expect(await alertOf(page)).toBe('Line 2 is too long for a title.')
  await upload('Café rota\r\n\r\nOrder chairs')
  await page.getByText('Order chairs').waitFor()
  expect(await page.getByText(/Café rota|Never added/).allInnerTexts()).toEqual(['Café rota'])
})

test('the public page reads without JavaScript, hydrates, and shows an edit at once', async () => {
  const inert = await visit('/shipped', { javaScriptEnabled: false })
  expect(await inert.title()).toBe('What we shipped · Huddle')
  expect(await inert.locator('li').first().innerText()).toMatch(/\w+.*\s\w{3} \d+, \d{4}$/)
  const item = inert.getByText('A calmer first-run checklist')
  expect(await item.count()).toBe(0)

  const other = await project.start({ ...serverEnv, PORT: undefined }, { args: ['web'] })
  onTestFinished(() => other.stop().then(() => {}))
  const fromOther = () => fetch(`${other.url}/shipped`)
  await expect.poll(async () => (await fromOther()).headers.get('etag')).not.toBeNull()
  expect(await (await fromOther()).text()).not.toContain('A calmer first-run checklist')

  const member = await visitAs('ada')
  const saved = member.waitForResponse('**/crud/cards/update')
  await button(member, 'Move A calmer first-run checklist to Done').click()
  await saved
  await inert.reload()
  expect(await item.count()).toBe(1)
  await expect
    .poll(async () => (await fromOther()).text())
    .toContain('A calmer first-run checklist')

  const page = await visit('/shipped', { locale: 'de-DE', timezoneId: 'Pacific/Auckland' })
  await page.waitForFunction(() => history.scrollRestoration === 'manual')
  const fetched = await page.evaluate(() =>
    performance.getEntriesByType('resource').map(({ name }) => name),
  )
  expect(fetched.filter((url) => /\/(?:operations|auth)\//.test(url))).toEqual([])
})

test('the cron job moves a finished card to the archive, which loads by the page', async () => {
  const page = await visitAs('ada')
  await button(page, 'Move Search that forgives typos to Done').click()
  await page.getByText('Search that forgives typos').waitFor({ state: 'detached' })

  await page.getByRole('link', { name: 'Archive' }).click()
  const cards = page.getByLabel('Archived cards').getByRole('link')
  await expect.poll(() => cards.count()).toBe(10)
  expect(await cards.allInnerTexts()).toContain('Search that forgives typos')
  await button(page, 'Show more').click()
  await expect.poll(async () => new Set(await cards.allInnerTexts()).size).toBe(20)
})

test('the board is fetched before it shows, and middleware marks the board alone', async () => {
  const page = await visitAs('ada', '/account')
  const askedFrom: string[] = []
  await page.route('**/operations/get-board', async (route) => {
    askedFrom.push(new URL(page.url()).pathname)
    await route.continue()
  })
  await page.getByRole('link', { name: 'Board' }).click()
  await page.getByText('Retry failed exports overnight').waitFor()
  expect(askedFrom[0]).toBe('/account')

  const tagOf = async (path: string) => (await fetch(server.url + path)).headers.get('x-robots-tag')
  expect([await tagOf('/board/card/1'), await tagOf('/')]).toEqual(['noindex', null])
})

async function openNewCard(title: string) {
  const page = await visitAs('ada')
  const response = await page.request.post('/crud/cards/create', { data: { json: { title } } })
  const { id } = (await response.json()).json
  await page.goto(`/board/card/${id}`)
  return { page, id }
}

test('an attachment shows its progress, can be cancelled, and downloads for the team alone', async () => {
  const { page } = await openNewCard('Sign the lease')
  const file = { name: 'é ü.pdf', mimeType: 'application/pdf', buffer: randomBytes(1_000_000) }
  const network = await page.context().newCDPSession(page)
  const limitUpload = (uploadThroughput: number) =>
    network.send('Network.emulateNetworkConditions', {
      offline: false,
      latency: 0,
      downloadThroughput: -1,
      uploadThroughput,
    })
  await network.send('Network.enable')

  await limitUpload(20_000)
  await page.getByLabel('Attach a file').setInputFiles({ ...file, name: 'cancelled.pdf' })
  const progress = () =>
    page.getByRole('progressbar').evaluate((bar: HTMLProgressElement) => bar.value)
  await expect.poll(progress).toBeGreaterThan(0)
  expect(await progress()).toBeLessThan(1)
  await button(page, 'Cancel').click()

  await limitUpload(-1)
  await page.getByLabel('Attach a file').setInputFiles(file)
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    button(page, file.name).click(),
  ])
  expect(readFileSync(await download.path()).equals(file.buffer)).toBe(true)
  expect(await column(page, 'Files').innerText()).not.toMatch(/cancelled|wrong/)

  const unsigned = await fetch(download.url().slice(0, -4))
  const asked = await fetch(`${server.url}/operations/get-download-url`, { method: 'POST' })
  expect([unsigned.ok, asked.status]).toEqual([false, 401])

  await page
    .getByLabel('Attach a file')
    .setInputFiles({ ...file, buffer: Buffer.alloc(22_000_000) })
  expect(await alertOf(page)).toContain('larger than the limit')
})

test('a recap arrives word by word, and stops when it is cancelled', async () => {
  const { page, id } = await openNewCard('Plan the offsite')
  const recap = () => column(page, 'Recap').innerText()
  await button(page, 'Catch me up').click()
  await expect.poll(recap).toMatch(/Plan the offsite.*Nobody has commented yet[^]*Catch me up/)

  const json = { cardId: id, text: 'and '.repeat(400) }
  await page.request.post('/operations/add-comment', { data: { json } })
  await button(page, 'Catch me up').click()
  await expect.poll(recap).toContain('ada wrote')
  await button(page, 'Stop').click()
  await expect.poll(recap).toContain('(stopped)')
  expect(await recap()).not.toContain('That is the latest')
  await expect.poll(() => server.output()).toMatch(/recap-card","status":499/)
  expect(server.output()).not.toContain('recapCard failed')
})

test('the REST routes answer in plain JSON, as their OpenAPI document says', async () => {
  const { page, id } = await openNewCard('Publish the API')
  const { paths, components } = await (await page.goto('/_app/openapi.json'))!.json()
  expect(Object.keys(paths)).toEqual(['/api/cards', '/api/cards/{cardId}'])
  expect(JSON.parse((await project.run(['openapi'])).stdout)).toMatchObject({ paths, components })
  const card = await (await page.goto(`/api/cards/${id}`))!.json()
  expect(Object.keys(card)).toEqual(components.schemas.Card.required)
  expect(await (await page.goto('/api/cards?stage=TODO&limit=100'))!.json()).toContainEqual(card)
  expect((await fetch(`${server.url}/api/cards`)).status).toBe(401)
})

test('a team invites by mail, and loses a member whose page is open', async () => {
  const ada = await visitAs('ada', '/teams')
  await type(ada, 'Name of a new team', 'Search <b>squad</b>')
  await type(ada, 'Email address', 'ben@example.com')
  await button(ada, 'Withdraw the invitation of ben@example.com').waitFor()

  // An earlier comment has mailed him too.
  let link = ''
  while (!link.includes('/invitation'))
    link = (await smtp.nextMailTo('ben@example.com')).links[0] ?? ''
  const { pathname, search } = new URL(link)
  await ada.goto(link)
  expect(await alertOf(ada)).toContain('the address that this invitation was sent to')
  const ben = await visitAs('ben', pathname + search)
  await ben.getByText('You are invited to Search <b>squad</b>, with the role member.').waitFor()
  await button(ben, 'Join the team').click()
  await ben.getByText('ben (you)').waitFor()
  await ben.getByText(/by its members: \d/).waitFor()
  expect(await ben.getByRole('region', { name: 'Invitations' }).count()).toBe(0)

  await ada.goto('/teams')
  ada.on('dialog', (dialog) => dialog.accept())
  await button(ada, 'Leave').click()
  expect(await alertOf(ada)).toContain('would have no owner')
  await button(ada, 'Remove ben').click()
  await ben.getByText('You are in no team.').waitFor()
})

const linkFor = async (email: string) => (await smtp.nextMailTo(email)).links[0]!

async function askMagicLink(page: Page, email: string) {
  await button(page, 'Email me a login link').click()
  await button(page, 'Send login link').waitFor()
  await type(page, 'Email', email)
  await page.getByText('Check your inbox').waitFor()
}

/** A new member, who came by a magic link and so has no password. */
async function joinAs(name: string, options?: BrowserContextOptions) {
  const page = await visit('/login', options)
  await askMagicLink(page, `${name}@example.com`)
  await page.goto(await linkFor(`${name}@example.com`))
  await button(page, 'Continue').click()
  await type(page, 'Username', name)
  await page.getByRole('link', { name: 'Account', exact: true }).click()
  return page
}

async function violationsOn(page: Page) {
  await page.evaluate(axe.source)
  const { violations } = await page.evaluate<axe.AxeResults>(`axe.run('.auth-card')`)
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))
}

test('a magic link makes the account, which moves to a new address and is then deleted', async () => {
  const page = await joinAs('finn')
  await button(page, 'Change email').click()
  await type(page, 'New email', 'finn@work.example.com')
  expect((await smtp.nextMailTo('finn@example.com')).subject).toContain('change your email')
  await page.goto(await linkFor('finn@work.example.com'))
  await button(page, 'Use this address for my account').click()
  await page.getByText('Your email has been verified').waitFor()

  const phone = await visit('/login')
  await askMagicLink(phone, 'finn@work.example.com')
  const link = await linkFor('finn@work.example.com')
  // A scanner that runs scripts opens the page, and presses nothing.
  await button(await visit(link), 'Continue').waitFor()
  await phone.goto(link)
  await button(phone, 'Continue').click()
  await phone.getByLabel('Online').getByLabel('finn').waitFor()
  await page.goto(link)
  await button(page, 'Continue').click()
  expect(await alertOf(page)).toContain('already used')

  await page.goto('/account')
  await button(page, 'Delete my account').click()
  await button(page, 'Delete for good').click()
  await Promise.all([page.waitForURL(/\/login/), phone.waitForURL(/\/login/)])
})

test('a passkey is added and named, logs in by autofill and by the button, and is removed', async () => {
  const page = await joinAs('gus')
  const devtools = await page.context().newCDPSession(page)
  await devtools.send('WebAuthn.enable')
  await devtools.send('WebAuthn.addVirtualAuthenticator', {
    options: {
      protocol: 'ctap2',
      transport: 'internal',
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  })
  await button(page, 'Add a passkey').click()
  await type(page, 'Name', 'Laptop')
  await button(page, 'Rename Laptop').click()
  await type(page, 'Name', 'Work laptop')
  await button(page, 'Remove Work laptop').waitFor()

  // The virtual authenticator takes up an offer of autofill at once.
  const byAutofill = page.waitForResponse('**/auth/passkey/login')
  await button(page, 'Log out').click()
  expect((await byAutofill).status()).toBe(200)
  await page.waitForURL('/board')

  await page.evaluate('PublicKeyCredential.isConditionalMediationAvailable = async () => false')
  await button(page, 'Log out').click()
  expect(await page.getByLabel('Email', { exact: true }).getAttribute('autocomplete')).toBe(
    'username webauthn',
  )
  await button(page, 'Log in with a passkey').click()
  await page.getByRole('link', { name: 'Account', exact: true }).click()
  await page.getByRole('region', { name: 'Passkeys' }).getByText('Last used').waitFor()
  await button(page, 'Remove Work laptop').click()
  await page.getByText('Work laptop').waitFor({ state: 'detached' })
})

test('a second factor is set up, and is then asked of a password and of Apple', async () => {
  const page = await joinAs('hana', { colorScheme: 'dark' })
  await button(page, 'Link Apple').click()
  await button(page, 'Continue').click()
  await button(page, 'Unlink Apple').waitFor()
  await button(page, 'Set a password').click()
  await type(page, 'New password', 'password123')
  await page.getByText('Your password is changed').waitFor()

  await button(page, 'Set up').click()
  await type(page, 'Current password', 'password123')
  await expect
    .poll(() =>
      page
        .getByRole('img', { name: /QR code/ })
        .evaluate((image: HTMLImageElement) => image.naturalWidth),
    )
    .toBeGreaterThan(0)
  const uri = `otpauth://totp/hana?secret=${await page.locator('code').innerText()}`
  const [recoveryCode] = await page
    .getByLabel('Recovery codes', { exact: true })
    .getByRole('listitem')
    .allInnerTexts()
  expect(await violationsOn(page)).toEqual([])
  await type(page, 'Code from the app', codeFor(uri))
  await page.getByText('You have 10 recovery codes left').waitFor()

  await button(page, 'Log out').click()
  await logIn(page, 'hana@example.com')
  await type(page, 'Code', codeFor(uri, 5))
  expect(await alertOf(page)).toContain('This code is wrong')
  expect(await violationsOn(page)).toEqual([])
  await type(page, 'Code', codeFor(uri, 1))
  await page.waitForURL('/board')

  const phone = await visit('/archive')
  await phone.getByRole('link', { name: 'Continue with Apple' }).click()
  await button(phone, 'Continue').click()
  await type(phone, 'Code', recoveryCode!)
  await phone.waitForURL('/archive')
})

test('an API key opens the REST routes of its scopes, until it is revoked or its owner suspended', async () => {
  const page = await joinAs('ivy', { viewport: { width: 390, height: 800 } })
  async function createKey(name: string, scope?: string) {
    await button(page, 'Create a key').click()
    if (scope) await page.getByLabel(scope).check()
    await type(page, 'Name', name)
    await button(page, `Revoke ${name}`).waitFor()
    return page.locator('code').innerText()
  }
  async function tryKey(key: string) {
    const headers = { authorization: `Bearer ${key}`, 'content-type': 'application/json' }
    const send = (path: string, body?: object) =>
      fetch(server.url + path, {
        headers,
        ...(body && { method: 'POST', body: JSON.stringify(body) }),
      })
    const answers = [
      send('/api/cards'),
      send('/api/cards/1'),
      send('/operations/get-board', { json: null }),
      send('/auth/sessions'),
    ]
    return (await Promise.all(answers)).map(({ status }) => status)
  }
  const [reader, full] = [await createKey('Reader', 'cards:list'), await createKey('Full')]
  expect(await violationsOn(page)).toEqual([])
  expect(await tryKey(reader)).toEqual([200, 403, 401, 401])
  expect(await tryKey(full)).toEqual([200, 200, 401, 401])
  await button(page, 'Revoke Reader').click()
  await button(page, 'Revoke Reader').waitFor({ state: 'detached' })
  expect(await tryKey(reader)).toEqual([401, 401, 401, 401])

  const ada = await visitAs('ada')
  await ada.getByLabel('Online').getByLabel('ivy').waitFor()
  await ada.evaluate(() =>
    fetch('/operations/suspend-member', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: '{"json":{"username":"ivy"}}',
    }),
  )
  await ada.getByLabel('Online').getByLabel('ivy').waitFor({ state: 'detached' })
  await page.getByRole('link', { name: 'Archive' }).click()
  await page.waitForURL(/\/login/)
  expect(await tryKey(full)).toEqual([401, 401, 401, 401])
})

test('a login body past its limit is refused before it has arrived', async () => {
  const headers = { 'content-type': 'application/json', 'content-length': 990_000 }
  const sending = request(`${server.url}/auth/email/login`, { method: 'POST', headers })
  sending.on('error', () => {}).write('{"email":')
  const [{ statusCode }] = await once(sending, 'response')
  sending.destroy()
  expect(statusCode).toBe(413)
})

test("auth's mail outlasts an outage of the mail server and kill -9, with no token stored", async () => {
  isMailDown = true
  await askMagicLink(await visit('/login'), 'ben@example.com')
  await server.waitFor(/magic-link failed/)
  const stored = () => dumpDatabase(serverEnv.DATABASE_URL!)
  await expect.poll(stored).toMatch(/auth\.mail.*"retry"|"retry".*auth\.mail/)
  const before = await stored()
  await server.stop('SIGKILL')

  isMailDown = false
  server = await project.start(serverEnv)
  const link = await linkFor('ben@example.com')
  expect(before + (await stored())).not.toContain(new URL(link).searchParams.get('token'))
  const page = await visit(link)
  await button(page, 'Continue').click()
  await page.waitForURL('/board')
})

/** The jobs and the tokens, a row to a line. */
async function dumpDatabase(connectionString: string) {
  const client = new pg.Client({ connectionString })
  await client.connect()
  const { rows } = await client
    .query(
      'SELECT row_to_json(j)::text AS row FROM pgboss.job j UNION ALL SELECT row_to_json(t)::text FROM "AuthToken" t',
    )
    .finally(() => client.end())
  return rows.map(({ row }) => row).join('\n')
}
