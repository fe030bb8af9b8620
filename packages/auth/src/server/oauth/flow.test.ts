import OAuth2Strategy from 'passport-oauth2'
import { launchBrowser } from 'test-support/browser'
import { describe, expect, onTestFinished, test } from 'vitest'
import { freshName, setUpApps } from '../../../test/app.js'
import { failure, setUpProvider } from '../../../test/social.js'

const { local, startWith } = await setUpProvider()
const apps = setUpApps('sqlite')
const start = (options?: object, host?: object) => startWith(apps, options, host)
const ids = ['google', 'github', 'discord', 'slack', 'keycloak', 'microsoft', 'acme']

test('in a browser: every provider, two tabs at once, and a denied consent', async () => {
  const app = await start()
  const browser = await launchBrowser()
  onTestFinished(() => browser.close())
  const context = await browser.newContext()
  const [first, second] = [await context.newPage(), await context.newPage()]
  async function answer(page: typeof first, button: string, account = '') {
    await page.getByLabel('Account').fill(account)
    await page.getByRole('button', { name: button }).click()
    await page.waitForURL(`${app.url}/**`)
    return page.url().replace(app.url, '')
  }

  for (const id of ids) {
    await first.goto(`${app.url}/auth/${id}/login`)
    expect(await answer(first, 'Allow', 'browser'), id).toBe('/')
    const me = await first.evaluate(() => fetch('/auth/me').then((response) => response.json()))
    const links = await app.raw.socialLogin.findMany({ where: { userId: me.json.id } })
    expect(links).toMatchObject([{ provider: id, providerId: 'browser' }])
  }

  await first.goto(`${app.url}/auth/google/login?returnTo=/one`)
  await second.goto(`${app.url}/auth/google/login?returnTo=/two`)
  expect(await answer(first, 'Allow', 'tabs')).toBe('/one')
  expect(await answer(second, 'Allow', 'tabs')).toBe('/two')

  await first.goto(`${app.url}/auth/github/login`)
  expect(await answer(first, 'Deny')).toBe(failure('access_denied', 'github'))
  expect(app.logs).toMatchObject([{ level: 'warn', code: 'access_denied' }])
  expect(await context.cookies()).toMatchObject([{ name: app.cookieName, httpOnly: true }])
})

describe('the redirect to the provider', () => {
  // These strategies build the URL without a request, and the test does not follow it.
  test.each([
    ['google', 'google', 'https://accounts.google.com/o/oauth2/v2/auth', 'openid profile email'],
    ['gitHub', 'github', 'https://github.com/login/oauth/authorize', 'user:email'],
    ['discord', 'discord', 'https://discord.com/oauth2/authorize', 'identify email'],
  ])('`%s: {}` takes its credentials from the environment', async (key, id, endpoint, scope) => {
    const prefix = id.toUpperCase()
    const app = await apps.start(
      { externalAuthEntity: 'SocialLogin', methods: { [key]: {} } },
      {
        appUrl: 'https://example.com/shop',
        env: { [`${prefix}_CLIENT_ID`]: 'my-id', [`${prefix}_CLIENT_SECRET`]: 'my-secret' },
      },
    )
    const answer = await app
      .visitor({ 'x-forwarded-host': 'evil.example' })
      .get(`/auth/${id}/login`)
    const { origin, pathname, searchParams } = new URL(answer.location)
    expect(origin + pathname).toBe(endpoint)
    expect(Object.fromEntries(searchParams)).toEqual({
      response_type: 'code',
      client_id: 'my-id',
      redirect_uri: `https://example.com/shop/auth/${id}/callback`,
      scope,
      state: expect.any(String),
      code_challenge: expect.any(String),
      code_challenge_method: 'S256',
    })
  })

  test('configFn changes the scope and adds options; OpenID Connect has PKCE and a nonce', async () => {
    const { google, oidc } = local.settings
    const extra = { scope: ['email'], authorizationParams: { prompt: 'login' }, prompt: 'login' }
    const app = await start({
      methods: {
        google: { configFn: async () => ({ ...google, ...extra }) },
        slack: { configFn: () => ({ ...oidc, ...extra }) },
      },
    })
    const paramsOf = async (id: string) =>
      Object.fromEntries(new URL(await app.begin(app.visitor(), id)).searchParams)
    expect(await paramsOf('google')).toMatchObject({ scope: 'email', prompt: 'login' })
    expect(await paramsOf('slack')).toMatchObject({
      scope: 'openid email',
      prompt: 'login',
      nonce: expect.any(String),
      code_challenge_method: 'S256',
    })
  })
})

describe('state', () => {
  test.each(['google', 'acme'])(
    'of %s is bound to browser and provider, and works once',
    async (id) => {
      const app = await start()
      const visitor = app.visitor()
      const person = { id: freshName() }
      const callback = await local.approve(await app.begin(visitor, id), person)
      const other = new URL(await app.begin(visitor, 'github')).searchParams.get('state')!
      const refused = failure('invalid_state', id)
      const withState = (state: string) => callback.replace(/&state=.*/, state && `&state=${state}`)
      for (const state of ['', 'wrong', other]) {
        expect(await app.land(visitor, withState(state))).toBe(refused)
      }
      expect(await app.land(app.visitor(), callback)).toBe(refused)
      expect(await visitor.me()).toBeNull()

      const cookie = [...visitor.cookies].map((pair) => pair.join('=')).join('; ')
      const edited = cookie.replaceAll('=eyJ', '=eyK')
      expect(await app.land(app.visitor({ cookie: edited }), callback)).toBe(refused)
      expect(await app.land(visitor, callback)).toBe('/')
      expect(await app.land(app.visitor({ cookie }), callback)).toBe(refused)
    },
  )

  test('expires, and abandoned attempts do not pile up in the browser', async () => {
    const app = await start()
    const visitor = app.visitor()
    let location = ''
    for (let i = 0; i < 8; i++) location = await app.begin(visitor, 'google')
    expect(visitor.cookies.size).toBe(5)
    await app.raw.authToken.updateMany({ data: { expiresAt: new Date(Date.now() - 1) } })
    const callback = await local.approve(location, { id: 'late' })
    expect(await app.land(visitor, callback)).toBe(failure('invalid_state', 'google'))
  })
})

test('returnTo survives a failure, and is dropped when it leads elsewhere', async () => {
  const app = await start({ onAuthSucceededRedirectTo: '/home' })
  const visitor = app.visitor()
  const begin = (to: string) => app.begin(visitor, 'google', `?returnTo=${encodeURIComponent(to)}`)
  expect(await app.land(visitor, local.refuse(await begin('/a?b=c')))).toBe(
    `${failure('access_denied', 'google')}&returnTo=%2Fa%3Fb%3Dc`,
  )
  const callback = await local.approve(await begin('//evil.example'), { id: 'back' })
  expect(await app.land(visitor, callback)).toBe('/home')
})

test('profiles list the main address first, and none that is unverified', async () => {
  let emails: string[] = []
  const getUserFieldsFn = (_: unknown, { profile }: any) => {
    emails = profile.emails.map(({ value }: any) => value)
    return {}
  }
  const app = await start({ shared: { getUserFieldsFn } })
  const email = 'main@example.com'
  for (const id of ids) {
    const others = id === 'github' ? [expect.stringContaining('noreply')] : []
    await app.arrive(id, { email, claims: { xms_edov: true } })
    expect(emails, id).toEqual([email, ...others])
    await app.arrive(id, { email, isVerified: id === 'microsoft' })
    expect(emails, id).toEqual(others)
  }
  local.breakOnce('/github/user/emails', (_req, res) => res.json([]))
  expect((await app.arrive('github')).page).toBe('/')
  expect(emails).toEqual([])
})

describe('a failure at the provider', () => {
  const answers = (status: number, body: unknown) => (_: unknown, res: any) =>
    res.status(status).send(body)
  const gitHubError = { error: 'bad_verification_code', error_description: 'Expired' }

  test.each([
    ['google', '/token', answers(400, { error: 'invalid_grant' }), 'invalid_grant'],
    ['google', '/token', (req: any) => req.socket.destroy(), 'socket hang up'],
    ['google', '/userinfo', answers(200, {}), 'no id'],
    ['github', '/github/token', answers(200, gitHubError), 'bad_verification_code: Expired'],
    ['github', '/github/token', answers(200, 'error=unverified_user_email'), 'unverified_user'],
    ['github', '/github/user', answers(200, {}), 'no id'],
    ['github', '/github/user/emails', answers(200, '<html>'), 'JSON'],
    ['discord', '/discord/me', answers(401, { message: 'Unauthorized' }), '401'],
    ['discord', '/discord/me', answers(200, '<html>'), 'JSON'],
    ['acme', '/token', answers(400, { error: 'invalid_client' }), 'invalid_client'],
    ['slack', '/token', answers(200, { ok: false, error: 'invalid_code' }), 'invalid_code'],
    ['acme', '/userinfo', answers(200, { sub: 'someone else' }), 'sub'],
    ['acme', '/jwks', answers(200, { keys: [] }), 'key'],
  ])(
    'of %s at %s lands on the login page, with a log line (%#)',
    async (id, path, fault, reason) => {
      const app = await start()
      local.breakOnce(path, fault)
      expect(await app.arrive(id)).toMatchObject({
        page: failure('provider_error', id),
        user: null,
      })
      expect(app.logs).toMatchObject([{ reason: expect.stringContaining(reason) }])
    },
  )

  test('an ID token for another attempt is refused', async () => {
    const app = await start()
    const { page } = await app.arrive('acme', { claims: { nonce: 'other' } })
    expect(page).toBe(failure('provider_error', 'acme'))
  })

  test('an error in the callback, or no code, is reported', async () => {
    const app = await start()
    const visitor = app.visitor()
    const refusal = async () => local.refuse(await app.begin(visitor, 'google'), 'server_error')
    for (const callback of [await refusal(), (await refusal()).replace('error=', 'other=')]) {
      expect(await app.land(visitor, callback)).toBe(failure('provider_error', 'google'))
    }
  })

  test('a failed discovery is tried again at the next login', async () => {
    const app = await start()
    local.breakOnce('/.well-known/openid-configuration', answers(503, ''))
    expect(await app.begin(app.visitor(), 'acme')).toBe(app.url + failure('provider_error', 'acme'))
    expect((await app.arrive('acme')).page).toBe('/')
  })

  test('silence ends in a time-out, and the connection is closed', async () => {
    const app = await start({ shared: { timeout: 1500 } })
    const closed = new Promise((resolve) =>
      local.breakOnce('/token', (_req, res) => res.on('close', resolve)),
    )
    expect((await app.arrive('google')).page).toBe(failure('provider_timeout', 'google'))
    await closed
  })
})

test.each([true, false])('any passport strategy plugs in (its own state: %s)', async (state) => {
  const strategy = ({ callbackURL, verify }: any) => {
    const options = { ...local.settings.google, callbackURL, state, pkce: state }
    const made = new OAuth2Strategy(options, verify)
    made.userProfile = (_token, done) => done(null, { id: 42 })
    return made
  }
  const app = await start({
    methods: { passport: { 'my-own': { strategy, authenticateOptions: { scope: 'me' } } } },
  })
  const location = await app.begin(app.visitor(), 'my-own')
  expect(location).toContain('scope=me')
  const stolen = await local.approve(location, { id: 'a' })
  expect(await app.land(app.visitor(), stolen)).toBe(failure('invalid_state', 'my-own'))
  const { user } = await app.arrive('my-own')
  expect(await app.raw.socialLogin.findMany({ where: { userId: user.id } })).toMatchObject([
    { provider: 'my-own', providerId: '42' },
  ])
})
