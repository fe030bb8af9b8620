import { createEmailSender } from '@app/email'
import { memory } from '@app/email/testing'
import { HttpError } from '@app/operations/server'
import { providers } from 'test-support/database'
import { describe, expect, test } from 'vitest'
import {
  emailMethod,
  freshEmail,
  freshName,
  password,
  setUpApps,
  wasp11Hash,
} from '../../../test/app.js'
import { memberModels } from '../../../test/models.js'
import { failure, setUpProvider } from '../../../test/social.js'
import { generateAvailableUsername } from '../index.js'

const { local, startWith } = await setUpProvider()
const saveEmail = {
  getUserFieldsFn: (_: any, { profile }: any) => ({ email: profile.emails[0].value }),
}

describe.each(providers)('on %s', (provider) => {
  const apps = setUpApps(provider)
  const start = (options?: object, host?: object) => startWith(apps, options, host)

  async function startWithEmail(method = {}, host = {}) {
    const outbox = memory()
    const app = await start(
      { shared: saveEmail, methods: { email: { ...emailMethod, ...method } } },
      { emailSender: createEmailSender({ provider: outbox }), ...host },
    )
    async function reset(email: string) {
      await app.post('/auth/email/request-password-reset', { email })
      const link = () =>
        outbox.sent.flatMap(({ links }) => links).find((it) => it.includes('/reset'))
      await expect.poll(link).toBeDefined()
      const token = new URL(link()!).searchParams.get('token')
      await app.post('/auth/email/reset-password', { token, password })
    }
    return { ...app, reset }
  }

  test('a first login makes a user with a readable name and no password', async () => {
    const app = await start({ methods: { usernameAndPassword: {} } })
    const { user, visitor } = await app.arrive('google', { id: 'first', email: freshEmail() })
    expect(user).toMatchObject({
      username: expect.stringMatching(/^[a-z]+-[a-z]+-\d{4}$/),
      email: null,
    })
    expect((await app.arrive('google', { id: 'first' })).user.id).toBe(user.id)
    const guess = { username: user.username, password: '' }
    expect((await app.post('/auth/username/login', guess)).status).toBe(401)

    await visitor.post('/auth/change-password', { newPassword: password })
    expect((await (await app.logIn(user.username)).me()).id).toBe(user.id)
  })

  test('ids are compared exactly, and each provider has its own', async () => {
    const app = await start()
    const arrivals = await Promise.all([
      app.arrive('google', { id: 'Ab1' }),
      app.arrive('google', { id: 'ab1' }),
      app.arrive('discord', { id: 'ab1' }),
    ])
    expect(new Set(arrivals.map(({ user }) => user.id)).size).toBe(3)
  })

  test('first logins at the same moment make one user', async () => {
    let signups = 0
    let open!: () => void
    const together = new Promise<void>((resolve) => (open = resolve))
    let waiting = 0
    const app = await start({
      onBeforeSignup: () => (++waiting === 3 && open(), together),
      onAfterSignup: () => signups++,
    })
    const before = await app.raw.user.count()
    const arrivals = await Promise.all([1, 2, 3].map(() => app.arrive('github', { id: '583231' })))
    expect(new Set(arrivals.map(({ user }) => user.id)).size).toBe(1)
    expect([signups, (await app.raw.user.count()) - before]).toEqual([1, 1])
  })

  test('getUserFieldsFn supplies the fields, which must pass the rules', async () => {
    const getUserFieldsFn = async ({ entities }: any, { profile }: any) => ({
      username: await generateAvailableUsername(entities.User, [profile.displayName]),
      address: profile.id,
    })
    const customValidations = [
      { validates: 'address', message: 'Not there', validator: (it: string) => it !== 'bad' },
    ]
    const app = await start({ shared: { getUserFieldsFn }, customValidations })
    const claims = { name: 'Ann Lee' }
    expect((await app.arrive('acme', { id: 'a', claims })).user).toMatchObject({
      username: 'Ann-Lee',
      address: 'a',
    })
    expect((await app.arrive('acme', { claims })).user.username).toMatch(/^Ann-Lee-\d{4}$/)
    expect((await app.arrive('acme', { id: 'bad' })).page).toBe(failure('rejected', 'acme'))
  })

  test('accounts are never joined by email', async () => {
    const email = freshEmail()
    const app = await startWithEmail()
    const owner = await app.db.user.create({ data: { email, password, isEmailVerified: true } })
    expect(await app.arrive('google', { email: email.toUpperCase() })).toMatchObject({
      page: failure('account_exists', 'google'),
      user: null,
    })
    const withoutSaving = await (await start()).arrive('google', { email })
    expect(withoutSaving.user.id).not.toBe(owner.id)
  })

  test('a social user with a saved email can reset a password, and then use either', async () => {
    const app = await startWithEmail()
    const person = { id: freshName(), email: freshEmail() }
    const { user } = await app.arrive('google', person)
    const credentials = { email: person.email, password }
    await app.post('/auth/email/signup', credentials)
    expect((await app.raw.user.findUnique({ where: { id: user.id } })).password).toBeNull()
    await app.reset(person.email)
    expect((await app.post('/auth/email/login', credentials)).status).toBe(200)
    expect((await app.arrive('google', person)).user.id).toBe(user.id)
  })

  test('reclaiming an address also removes the links of whoever squatted on it', async () => {
    const { database, beforeUserRead } = apps.interruptible()
    const app = await startWithEmail({ allowUnverifiedLogin: true }, { database })
    const credentials = { email: freshEmail(), password: 'squatter 1' }
    const squatter = app.visitor()
    await squatter.post('/auth/email/signup', credentials)
    await squatter.post('/auth/email/login', credentials)
    expect(await app.link(squatter, 'google', { id: 'squatter' })).toBe('/account')
    expect(await app.link(squatter, 'discord', { id: 'squatter' })).toBe('/account')
    const { id } = await squatter.me()
    expect(await app.raw.authToken.findUnique({ where: { id: `unproved-links:${id}` } })).toEqual({
      id: `unproved-links:${id}`,
      purpose: 'unproved-links',
      userId: id,
      stamp: '',
      expiresAt: null,
    })
    // Not even a login that has just found its link gets in.
    beforeUserRead(() => app.reset(credentials.email))
    expect((await app.arrive('google', { id: 'squatter', ...credentials })).user).toBeNull()
    expect(await app.raw.socialLogin.count({ where: { providerId: 'squatter' } })).toBe(0)
  })

  test('someone who signed up through a provider keeps every link through a reset', async () => {
    const app = await startWithEmail()
    const email = freshEmail()
    const { user, visitor } = await app.arrive('google', { email })
    await visitor.post('/auth/change-password', { newPassword: 'forgotten 1' })
    await app.link(visitor, 'discord', { id: freshName() })
    await app.reset(email)
    expect((await app.post('/auth/email/login', { email, password })).status).toBe(200)
    expect(await app.raw.socialLogin.count({ where: { userId: user.id } })).toBe(2)
  })

  describe('a social user from Wasp 0.11, whose password is random', () => {
    async function imported(app: Awaited<ReturnType<typeof start>>) {
      const [username, email] = [freshName(), freshEmail()]
      const externalAuthAssociations = { create: { provider: 'google', providerId: username } }
      const data = { username, email, password: wasp11Hash, externalAuthAssociations }
      const { id } = await app.raw.user.create({ data })
      return { id, email, arrive: () => app.arrive('google', { id: username }) }
    }

    test('keeps the provider through a reset', async () => {
      const app = await startWithEmail()
      const { id, email, arrive } = await imported(app)
      await app.reset(email)
      expect((await arrive()).user).toMatchObject({ id, isEmailVerified: true })
    })

    test('cannot unlink it before choosing a password', async () => {
      const app = await start({ methods: { usernameAndPassword: {} } })
      const { visitor } = await (await imported(app)).arrive()
      expect((await visitor.post('/auth/google/unlink')).status).toBe(422)
      await visitor.post('/auth/change-password', { newPassword: password })
      expect((await visitor.post('/auth/google/unlink')).status).toBe(200)
    })
  })

  test("a user links a provider, but not someone else's, and only in their own session", async () => {
    const app = await start({ methods: { usernameAndPassword: {} } })
    const [ann, bob] = [await app.member(), await app.member()]
    const person = { id: freshName() }
    expect((await app.post('/auth/google/link')).status).toBe(401)
    expect(await app.link(ann.visitor, 'google', person)).toBe('/account')
    expect(await app.link(ann.visitor, 'google', person)).toBe('/account')
    expect((await app.arrive('google', person)).user.id).toBe(ann.user.id)
    expect((await ann.visitor.get('/auth/methods')).body.json).toEqual({
      hasPassword: true,
      providers: ['google'],
    })
    expect(await app.link(bob.visitor, 'google', person)).toContain(
      '/account?authError=already_linked',
    )

    const { url } = (await bob.visitor.post('/auth/github/link')).body
    await bob.visitor.post('/auth/username/login', { username: ann.user.username, password })
    expect(await app.land(bob.visitor, await local.approve(url, person))).toContain('invalid_state')
    expect((await ann.visitor.post('/auth/google/unlink')).status).toBe(200)
    expect(await app.raw.socialLogin.count({ where: { providerId: person.id } })).toBe(0)
  })

  test('the last way in cannot be removed, even by two requests at once', async () => {
    const app = await start()
    const { visitor } = await app.arrive('google')
    await app.link(visitor, 'discord', { id: freshName() })
    const answers = await Promise.all(
      ['google', 'discord'].map((id) => visitor.post(`/auth/${id}/unlink`)),
    )
    expect(answers.map(({ status }) => status).toSorted((a, b) => a - b)).toEqual([200, 422])
    expect((await visitor.get('/auth/methods')).body.json.providers).toHaveLength(1)
  })

  test('hooks see the tokens, change both redirects, and can refuse', async () => {
    const seen: any[] = []
    const app = await start({
      onBeforeOAuthRedirect({ url, oauth }: any) {
        seen.push(oauth)
        return { url: new URL(`${url}&prompt=consent`) }
      },
      onBeforeSignup: ({ oauth }: any) => seen.push(oauth),
      onBeforeLogin({ providerId }: any) {
        if (providerId.providerUserId === 'banned') throw new HttpError(403)
      },
      onAfterLogin: ({ oauth }: any) => (seen.push(oauth), { redirectTo: '/welcome' }),
    })
    expect((await app.arrive('google')).page).toBe('/welcome')
    const text = expect.any(String)
    const tokens = { accessToken: text, refreshToken: text, idToken: text }
    const attempt = { providerName: 'google', uniqueRequestId: seen[0].uniqueRequestId }
    expect(seen).toEqual([attempt, { ...attempt, tokens }, { ...attempt, tokens }])
    expect(await app.begin(app.visitor(), 'google')).toMatch(/&prompt=consent$/)
    expect(await app.arrive('google', { id: 'banned' })).toMatchObject({
      page: failure('rejected', 'google'),
      user: null,
    })
  })

  describe('with a String id and a required password', () => {
    const members = setUpApps(provider, memberModels)

    test('both kinds of login work, and a social user has no usable password', async () => {
      const methods = { usernameAndPassword: {} }
      const app = await startWith(members, { userEntity: 'Member', methods })
      await app.post('/auth/username/signup', { username: 'ann', password })
      expect(await (await app.logIn('ann')).me()).toEqual({
        id: expect.any(String),
        username: 'ann',
      })

      const { user, visitor } = await app.arrive('keycloak')
      const stored = await app.raw.member.findUnique({ where: { id: user.id } })
      expect((await app.post('/auth/username/login', stored)).status).toBe(401)
      expect((await visitor.post('/auth/keycloak/unlink')).status).toBe(422)
    })
  })
})
