import { HttpError } from '@app/operations/server'
import argon2 from 'argon2'
import { providers } from 'test-support/database'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { freshName, password, setUpApps, wasp11Hash } from '../../../test/app.js'
import { defineAdditionalSignupFields } from '../index.js'

const [signup, login] = ['/auth/username/signup', '/auth/username/login']

describe.each(providers)('on %s', (provider) => {
  const { start } = setUpApps(provider)

  describe('signup', () => {
    test('stores the name, a hash, and nothing else of the body', async () => {
      const app = await start()
      const username = freshName()
      const extras = { isAdmin: true, id: 9999, isEmailVerified: true, tasks: { create: {} } }
      const answer = await app.post(signup, { username, password, ...extras })
      expect(answer.body).toEqual({ success: true })
      expect(answer.headers.has('set-cookie')).toBe(false)
      const user = await app.raw.user.findUnique({ where: { username }, include: { tasks: true } })
      expect(user).toMatchObject({ isAdmin: false, isEmailVerified: false, tasks: [] })
      expect(user.id).not.toBe(9999)
      expect(await argon2.verify(user.password, password)).toBe(true)
    })

    test('refuses bad input with the first rule that it breaks', async () => {
      const app = await start()
      for (const [body, message] of [
        [{}, 'username must be present'],
        [{ username: ' ', password: 'x' }, 'username must be present'],
        [{ username: { contains: '' }, password }, 'username must be text'],
        [{ username: 'a\0b', password }, 'username contains an invalid character'],
        [{ username: '\ud800', password }, 'username contains an invalid character'],
        [{ username: 'a'.repeat(257), password }, 'username must be at most 256 characters'],
        [{ username: 'a' }, 'password must be present'],
        [{ username: 'a', password: 12345678 }, 'password must be text'],
        [{ username: 'a', password: 'short' }, 'password must be at least 8 characters'],
        [{ username: 'a', password: 'no digits' }, 'password must contain a number'],
        [{ username: 'a', password: '1'.repeat(257) }, 'password must be at most 256 characters'],
      ] as const) {
        const field = message.split(' ')[0]
        expect(await app.post(signup, body)).toMatchObject({
          status: 422,
          body: { message, data: { field } },
        })
      }
      expect((await app.post(signup, { username: 'a', password: '1'.repeat(256) })).status).toBe(
        200,
      )
    })

    test('gives a name to one of two who ask at once, and tells case apart', async () => {
      const app = await start()
      const answers = await Promise.all(
        ['Twin', 'Twin', 'twin'].map((username) => app.post(signup, { username, password })),
      )
      expect(answers.filter(({ status }) => status !== 200)).toMatchObject([
        { status: 422, body: { message: 'This username is already taken' } },
      ])
      expect((await app.post(login, { username: 'TWIN', password })).status).toBe(401)
    })

    test('takes additional fields from functions that never see the password', async () => {
      const seen: unknown[] = []
      const additionalFields = defineAdditionalSignupFields({
        async address(data) {
          seen.push(data)
          if (!data.street) throw new Error('Where do you live?')
          return data.street
        },
      })
      const app = await start({ signup: { additionalFields } })
      const username = freshName()
      expect(await app.post(signup, { username, password })).toMatchObject({
        status: 422,
        body: { message: 'Where do you live?', data: { field: 'address' } },
      })
      expect((await app.post(signup, { username, password, street: { a: 1 } })).status).toBe(422)
      await app.post(signup, { username, password, street: 'High Street' })
      expect(await (await app.logIn(username)).me()).toMatchObject({ address: 'High Street' })
      expect(seen.at(-1)).toEqual({ username, street: 'High Street' })
    })
  })

  describe('login', () => {
    test('answers an unknown user as it does a wrong password', async () => {
      const app = await start()
      const { user } = await app.member()
      const wrong = await app.post(login, { username: user.username, password: 'wrong 1234' })
      expect(wrong).toMatchObject({ status: 401, body: { message: 'Invalid credentials' } })
      for (const username of ['nobody', 'a\0b', '\ud800']) {
        expect(await app.post(login, { username, password })).toMatchObject({ text: wrong.text })
      }
      expect((await app.post(login, { username: { not: '' }, password })).status).toBe(422)
    })

    test('upgrades a Wasp 0.11 hash without weakening it, and two logins at once both last', async () => {
      const app = await start()
      const data = { username: freshName(), password: wasp11Hash }
      const { id } = await app.raw.user.create({ data })
      onTestFinished(() => app.raw.user.delete({ where: { id } }))
      expect((await app.post(login, { ...data, password: 'password124' })).status).toBe(401)
      const both = await Promise.all([1, 2].map(() => app.logIn(data.username, 'password123')))
      const stored = await app.raw.user.findUnique({ where: { id } })
      expect(stored.password).toMatch(/^\$argon2id\$v=19\$m=65536,t=2,p=1\$/)
      for (const visitor of both) expect(await visitor.me()).toMatchObject({ id })
      await app.logIn(data.username, 'password123')
    })

    test('spends as much on every failure as on the costliest hash that it has', async () => {
      const app = await start()
      const { user } = await app.member()
      const { id } = await app.raw.user.create({ data: { username: 'old', password: wasp11Hash } })
      const verify = vi.spyOn(argon2, 'verify').mockResolvedValue(false)
      onTestFinished(() => (verify.mockRestore(), app.raw.user.delete({ where: { id } })))
      for (const username of [freshName(), user.username, 'old']) {
        verify.mockClear()
        await app.post(login, { username, password: 'wrong 1234' })
        const memory = verify.mock.calls.map(([hash]) => Number(/m=(\d+),t=2,/.exec(hash)![1]))
        expect(
          memory.reduce((sum, each) => sum + each),
          username,
        ).toBe(65536)
      }
    })

    test('lets a user from Wasp 0.12 type their name in any case, and nobody take it', async () => {
      const app = await start()
      const hash = await argon2.hash('five 1234', {
        memoryCost: 19456,
        timeCost: 2,
        parallelism: 1,
      })
      const data = { username: 'élan', password: hash, isUsernameCaseInsensitive: true }
      const { id } = await app.raw.user.create({ data })
      expect((await app.post(signup, { username: 'Élan', password })).status).toBe(422)
      expect(await (await app.logIn('ÉLan', '\ufb01ve 1234')).me()).toMatchObject({ id })
    })
  })

  describe('hooks', () => {
    test('run in order, and are not shown the hash', async () => {
      const calls: any[] = []
      const names = ['onBeforeSignup', 'onAfterSignup', 'onBeforeLogin', 'onAfterLogin']
      const hooks = names.map((name) => [
        name,
        (params: any) => void calls.push({ name, ...params }),
      ])
      const app = await start(Object.fromEntries(hooks))
      const username = freshName()
      await app.post(signup, { username, password })
      await app.post(login, { username, password: 'wrong 1234' })
      await app.logIn(username)
      const providerId = { providerName: 'username', providerUserId: username }
      expect(calls.map((call) => [call.name, call.providerId])).toEqual(
        names.map((name) => [name, providerId]),
      )
      expect(calls.slice(1).map(({ user }) => [user.username, user.password])).toEqual(
        Array.from({ length: 3 }, () => [username, undefined]),
      )
    })

    test('can refuse beforehand, and are only logged when they fail afterwards', async () => {
      const app = await start({
        onBeforeSignup({ providerId }) {
          if (providerId.providerUserId === 'root') throw new HttpError(403, 'Reserved')
        },
        onAfterSignup: () => Promise.reject(new Error('after signup')),
        onBeforeLogin({ req }) {
          if (req.headers['x-break']) throw new Error('a secret detail')
        },
        onAfterLogin: () => Promise.reject(null),
      })
      expect((await app.post(signup, { username: 'root', password })).status).toBe(403)
      expect(await app.raw.user.count({ where: { username: 'root' } })).toBe(0)

      const body = { username: freshName(), password }
      expect((await app.post(signup, body)).status).toBe(200)
      const broken = await app.post(login, body, { 'x-break': '1' })
      expect([broken.status, broken.body]).toEqual([500, { message: 'Internal Server Error' }])
      expect(broken.headers.has('set-cookie')).toBe(false)
      await app.logIn(body.username)
      expect(app.logs.map(({ message }) => message)).toEqual([
        'The onAfterSignup hook failed',
        'The onBeforeLogin hook failed',
        'The onAfterLogin hook failed',
      ])
    })
  })

  describe('rate limits', () => {
    test('hold for an account across instances and addresses, until the window ends', async () => {
      const config = { rateLimit: { perAccount: 3 } }
      const apps = [await start(config), await start(config)]
      const app = apps[0]!
      const { username } = (await app.member()).user
      const guesses = await Promise.all(
        Array.from({ length: 10 }, (_, i) =>
          apps[i % 2]!.post(
            login,
            { username, password: `guess ${i}` },
            { 'x-client': `10.0.0.${i}` },
          ),
        ),
      )
      expect(guesses.filter(({ status }) => status === 401)).toHaveLength(3)
      expect(guesses.filter(({ status }) => status === 429)).toHaveLength(7)

      const locked = await app.post(login, { username, password }, { 'x-client': '10.0.1.1' })
      expect(locked.status).toBe(429)
      expect(Number(locked.headers.get('retry-after'))).toBeGreaterThan(800)
      await app.raw.authRateLimit.updateMany({ data: { expiresAt: new Date(0) } })
      const later = await app.post(login, { username, password }, { 'x-client': '10.0.1.1' })
      expect(later.status).toBe(200)
    })

    test('do not let strangers lock an account at an address that has logged into it', async () => {
      const app = await start({ rateLimit: { perAccount: 1 } })
      const { username } = (await app.member()).user
      const namesake = (await app.member({ username: username.toUpperCase() })).user.username
      const from = async (address: string, body: object) =>
        (await app.post(login, { username, password, ...body }, { 'x-client': address })).status
      expect([await from('home', {}), await from('away', { username: namesake })]).toEqual([
        200, 200,
      ])
      expect([await from('away', { password: 'guess' }), await from('away', {})]).toEqual([
        401, 429,
      ])
      expect(await from('home', {})).toBe(200)
      expect([await from('home', { password: 'guess' }), await from('home', {})]).toEqual([
        401, 429,
      ])
    })

    test('hold for an address across accounts, known or not', async () => {
      const app = await start({ rateLimit: { perAddress: 2 } })
      const attempt = async (address: string) =>
        (await app.post(login, { username: freshName(), password }, { 'x-client': address })).status
      const statuses = []
      for (const address of ['2001:db8::1', '2001:db8::2', '2001:db8::3', '2001:db8:1::1']) {
        statuses.push(await attempt(address))
      }
      expect(statuses).toEqual([401, 401, 429, 401])
    })

    test('hold for the username signups of an address, those for a taken name too', async () => {
      const app = await start({ rateLimit: { usernameSignupsPerDay: 2 } })
      const signUp = (username: string, headers?: object) =>
        app.post('/auth/username/signup', { username, password }, headers)
      const [first, second] = [freshName(), freshName()]
      expect([(await signUp(first)).status, (await signUp(first)).status]).toEqual([200, 422])
      const { status, headers } = await signUp(second)
      expect([status, Math.ceil(Number(headers.get('retry-after')) / 3600)]).toEqual([429, 24])
      expect((await signUp(second, { 'x-client': freshName() })).status).toBe(200)
    })

    test('do not count logins that succeed, however many come at once', async () => {
      const app = await start({ rateLimit: { perAccount: 5, perAddress: 5 } })
      const { user } = await app.member()
      const visitors = await Promise.all(Array.from({ length: 12 }, () => app.logIn(user.username)))
      expect(new Set(visitors.map(({ cookies }) => cookies.get(app.cookieName))).size).toBe(12)
    })
  })
})
