import { openDatabase } from '@app/db'
import { action } from '@app/operations/server'
import { providers } from 'test-support/database'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { freshName, password, setUpApps } from '../../../test/app.js'

const day = 24 * 60 * 60 * 1000
const bearer = (secret: string) => ({ authorization: `Bearer ${secret}` })

describe.each(providers)('on %s', (provider) => {
  const { start, suite, interruptible } = setUpApps(provider)

  test('a session works as a cookie or a bearer token, and is stored hashed', async () => {
    const app = await start()
    const { user } = await app.member()
    const answer = await app.post('/auth/username/login', { username: user.username, password })
    const { sessionId } = answer.body
    expect(answer.headers.get('set-cookie')).toBe(
      `app_session_${new URL(app.url).port}=${sessionId}; Max-Age=2592000; Path=/; HttpOnly; SameSite=Lax`,
    )
    expect(answer.headers.get('cache-control')).toBe('no-store')
    expect(await app.visitor(bearer(sessionId)).me()).toMatchObject({ id: user.id })
    const rows = await app.raw.authSession.findMany({ where: { userId: user.id } })
    expect(JSON.stringify(rows)).not.toContain(sessionId)
    for (const { id } of rows) expect(await app.visitor(bearer(id)).me()).toBeNull()
  })

  test('rows in the stored format stay readable', async () => {
    const app = await start()
    const { id: userId } = await app.raw.user.create({
      data: {
        username: 'old',
        password:
          '$argon2id$v=19$m=19456,t=2,p=1$g1fyf4NTjIT7+zlCDAhn0Q$7OK0Mful4Z8LVAkGGyh7PSDTUM88k9KR1kCfko5IKG0',
      },
    })
    const expiresAt = new Date(Date.now() + day)
    await app.raw.authSession.create({
      data: {
        id: '1kuTyfG2DrM45ctBXWo2vZIO3Q6bNvfqXHMNDhD_FH8',
        userId,
        stamp: '7GR-XTN2doKMT4M676CZZA9KttzujvozKEONupnao3s',
        expiresAt,
      },
    })
    expect(await app.visitor(bearer('s'.repeat(43))).me()).toMatchObject({ username: 'old' })
    await app.logIn('old', 'password123')
  })

  test.each([
    ['https://example.com', /^__Host-app_session=.*; Path=\/; HttpOnly; SameSite=Lax; Secure$/],
    ['https://example.com/shop', /^__Secure-app_session=.*; Path=\/shop; HttpOnly; .*Secure$/],
  ])('behind a TLS proxy at %s the cookie is Secure', async (appUrl, cookie) => {
    const app = await start({}, { appUrl })
    const { user, visitor } = await app.member()
    expect(await visitor.me()).toMatchObject({ id: user.id })
    const answer = await app.post('/auth/username/login', { username: user.username, password })
    expect(answer.headers.get('set-cookie')).toMatch(cookie)
  })

  test('a cookie is kept apart from those of other ports, and any that is ours counts', async () => {
    const [app, twin] = [await start(), await start()]
    const [ann, bob] = [await app.member(), await app.member()]
    const { visitor } = ann
    const foreign = 'f'.repeat(43)
    visitor.cookies.set('app_session_1', foreign)
    // `member` gives the cookie without a port, as release 1 wrote it.
    expect(await visitor.me()).toMatchObject({ id: ann.user.id })

    await visitor.post(`${twin.url}/auth/username/login`, { username: bob.user.username, password })
    expect([...visitor.cookies.keys()]).toEqual(['app_session_1', twin.cookieName])
    expect(await visitor.me()).toMatchObject({ id: bob.user.id })
    await visitor.post('/auth/logout')
    expect([...visitor.cookies]).toEqual([['app_session_1', foreign]])
  })

  test('a bad credential is anonymous', async () => {
    const app = await start()
    for (const headers of [
      {},
      bearer(''),
      bearer('x'.repeat(43)),
      bearer('x'.repeat(5000)),
      { authorization: 'Basic !' },
      { cookie: 'app_session=%E0%A4%A; =;;"' },
    ]) {
      expect(await app.visitor().get('/auth/me', headers)).toMatchObject({ text: '{"json":null}' })
      expect((await app.visitor().get('/auth/sessions', headers)).status).toBe(401)
    }
  })

  test('use slides the expiry; an expired session is anonymous, and is purged', async () => {
    const app = await start()
    const { user, visitor } = await app.member()
    const where = { userId: user.id }
    const expireIn = (time: number) =>
      app.raw.authSession.updateMany({ where, data: { expiresAt: new Date(Date.now() + time) } })
    expect((await visitor.get('/auth/me')).headers.has('set-cookie')).toBe(false)

    await expireIn(day)
    // As a WebSocket's handshake does, with no response to carry a cookie.
    const headers = { cookie: `app_session=${visitor.cookies.get('app_session')}` }
    expect(await app.running.authenticate!({ headers } as any)).not.toBeNull()
    expect((await visitor.get('/auth/me')).headers.get('set-cookie')).toContain('Max-Age=2592000')
    const { expiresAt } = await app.raw.authSession.findFirst({ where })
    expect(expiresAt.getTime()).toBeGreaterThan(Date.now() + 29.9 * day)

    await app.logIn(user.username)
    await expireIn(-1)
    expect(await visitor.me()).toBeNull()
    expect(await app.raw.authSession.count({ where })).toBe(1)
    await start()
    await expect.poll(() => app.raw.authSession.count({ where })).toBe(0)
  })

  test('logout revokes the session, even with no body', async () => {
    const app = await start()
    const { visitor } = await app.member()
    const headers = bearer(visitor.cookies.get('app_session')!)
    expect(await visitor.me()).not.toBeNull()
    const answer = await fetch(`${app.url}/auth/logout`, { method: 'POST', headers })
    expect(await answer.json()).toEqual({ success: true })
    expect(await visitor.me()).toBeNull()
    await visitor.post('/auth/logout')
    expect(visitor.cookies.size).toBe(0)
  })

  test('a user lists and revokes their own sessions, and nobody else can', async () => {
    const app = await start()
    const { user, visitor } = await app.member()
    const [second, third] = [await app.logIn(user.username), await app.logIn(user.username)]
    const stranger = (await app.member()).visitor
    const listed = (await second.get('/auth/sessions')).body.json
    expect(listed).toHaveLength(3)
    const { id, userAgent } = listed.find(({ isCurrent }: any) => isCurrent)
    expect(userAgent).toBe('node')

    expect((await stranger.post('/auth/sessions/revoke', { id })).status).toBe(404)
    expect((await visitor.post('/auth/sessions/revoke', { id: { not: '' } })).status).toBe(422)
    expect((await visitor.post('/auth/sessions/revoke', { id })).status).toBe(200)
    expect([await second.me(), (await third.me()).id]).toEqual([null, user.id])
    await visitor.post('/auth/sessions/revoke-others')
    expect([await third.me(), (await visitor.me()).id]).toEqual([null, user.id])
    expect(await stranger.me()).not.toBeNull()
  })

  test('changing the password needs the current one, and ends the other sessions', async () => {
    const app = await start({ rateLimit: { perAccount: 2 } })
    const { user, visitor } = await app.member()
    const other = await app.logIn(user.username)
    const change = (currentPassword: unknown, newPassword = 'brand new 2') =>
      visitor.post('/auth/change-password', { currentPassword, newPassword })

    expect((await change('wrong 1234')).body.data.field).toBe('currentPassword')
    expect((await change(undefined)).status).toBe(422)
    expect((await change(password, 'weak')).status).toBe(422)
    expect(await other.me()).not.toBeNull()
    expect((await change(password)).status).toBe(200)
    expect([await other.me(), (await visitor.me()).id]).toEqual([null, user.id])
    await app.logIn(user.username, 'brand new 2')
    expect([(await change('guess 1')).status, (await change('guess 2')).status]).toEqual([422, 429])
  })

  test('a change of password that another has overtaken does not undo it', async () => {
    const validator = async (value: string) => value !== 'too late 1' || overtake()
    const app = await start({
      customValidations: [{ validates: 'password', message: '', validator }],
    })
    const { user, visitor } = await app.member()
    const overtake = (): Promise<unknown> =>
      app.db.user.update({ where: { id: user.id }, data: { password: 'the owner 1' } })
    const body = { currentPassword: password, newPassword: 'too late 1' }
    expect((await visitor.post('/auth/change-password', body)).status).toBe(401)
    expect(await visitor.me()).toBeNull()
    await app.logIn(user.username, 'the owner 1')
  })

  test("a request that overlaps its own session's change of password stays logged in", async () => {
    const { database, beforeUserRead } = interruptible()
    const app = await start({ sessionCache: false }, { database })
    const { user, visitor } = await app.member()
    const body = { currentPassword: password, newPassword: 'another one 2' }
    let status = 0
    beforeUserRead(async () => ({ status } = await visitor.post('/auth/change-password', body)))
    expect(await visitor.me()).toMatchObject({ id: user.id })
    expect(status).toBe(200)
  })

  test("an operation that sets a password ends every session but its caller's", async () => {
    const setPassword = action({
      handler: ({ id, fail }: any, context: any) =>
        context.transaction(async ({ entities }: any) => {
          await entities.User.update({ where: { id }, data: { password: 'brand new 2' } })
          if (fail) throw new Error('rolled back')
        }),
    })
    const app = await start({}, { operations: { setPassword } })
    const { user, visitor } = await app.member()
    const other = await app.logIn(user.username)
    const admin = (await app.member()).visitor
    const call = (caller: typeof admin, fail = false) =>
      caller.post('/operations/set-password', { json: { id: user.id, fail } })
    const areIn = async () =>
      Promise.all([visitor, other, admin].map(async (it) => !!(await it.me())))

    await call(visitor, true)
    expect(await areIn()).toEqual([true, true, true])
    await call(visitor)
    expect(await areIn()).toEqual([true, false, true])
    expect((await visitor.get('/auth/sessions')).body.json).toHaveLength(1)
    await call(admin)
    expect(await areIn()).toEqual([false, false, true])
  })

  test('an operation that sets a password leaves its caller logged in throughout', async () => {
    const { database, beforeUserRead } = interruptible()
    let meanwhile: unknown
    const setPassword = action({
      handler(_: unknown, { entities, user }: any) {
        beforeUserRead(async () => (meanwhile = await visitor.me()))
        return entities.User.update({ where: { id: user.id }, data: { password: 'brand new 2' } })
      },
    })
    const app = await start({ sessionCache: false }, { database, operations: { setPassword } })
    const { user, visitor } = await app.member()
    expect((await visitor.post('/operations/set-password')).status).toBe(200)
    expect([meanwhile, await visitor.me()]).toMatchObject([{ id: user.id }, { id: user.id }])
    await app.logIn(user.username, 'brand new 2')
  })

  test("a password set after a call has ended, or by another call, spares nobody's session", async () => {
    const setPassword = (id: number): Promise<unknown> =>
      app.db.user.update({ where: { id }, data: { password: 'brand new 2' } })
    let release!: () => void
    let late!: Promise<unknown>
    const released = new Promise<void>((resolve) => (release = resolve))
    const leave = action({
      handler: (_: unknown, { user }: any) =>
        void (late = released.then(() => setPassword(user.id))),
    })
    const app = await start({}, { operations: { leave } })
    const [first, second] = [await app.member(), await app.member()]
    await first.visitor.post('/operations/leave')
    release()
    await late

    // As an API does, with its response still open, on a connection that then brings another request.
    const headers = bearer(second.visitor.cookies.get('app_session')!)
    await app.running.authenticate!({ headers } as any, { headersSent: true } as any)
    await setPassword(second.user.id)
    expect([await first.visitor.me(), await second.visitor.me()]).toEqual([null, null])
  })

  test('raw SQL on the password, or deleting the user, ends the session at once', async () => {
    const app = await start()
    const [first, second] = [await app.member(), await app.member()]
    await Promise.all([first.visitor.me(), second.visitor.me()])
    await app.db.user.delete({ where: { id: second.user.id } })
    expect(await second.visitor.me()).toBeNull()
    await app.db.$executeRaw`UPDATE "User" SET password = '!' WHERE id = ${first.user.id}`
    expect(await first.visitor.me()).toBeNull()
  })

  test('another site cannot post, unless it is allowed', async () => {
    const app = await start({}, { allowedOrigins: ['https://admin.example.com/path'] })
    const { visitor } = await app.member()
    const body = { username: freshName(), password }
    for (const path of ['/auth/logout', '/auth/username/login', '/auth/username/signup']) {
      expect((await visitor.post(path, body, { origin: 'https://evil.example' })).status).toBe(403)
      expect((await visitor.post(path, body, { 'content-type': 'text/plain' })).status).toBe(415)
    }
    expect(await visitor.me()).not.toBeNull()

    const origin = 'https://admin.example.com'
    const refused = await visitor.post('/auth/username/login', body, { origin })
    expect(refused.status).toBe(401)
    expect(refused.headers.get('access-control-allow-origin')).toBe(origin)
    const headers = { origin, 'access-control-request-method': 'POST' }
    expect((await fetch(`${app.url}/auth/logout`, { method: 'OPTIONS', headers })).status).toBe(204)
    expect((await visitor.post('/auth/username/login', [])).status).toBe(400)
    expect((await visitor.post('/auth/username/login', { a: 'a'.repeat(2e5) })).status).toBe(413)
    expect((await visitor.get('/auth/welcome')).text).toBe('Page /auth/welcome')
  })

  describe('the cache', () => {
    const rename = (id: number) =>
      suite.database.untrackedSql(`UPDATE "User" SET address = 'unseen' WHERE id = ${id}`)

    test('cannot be poisoned through context.user', async () => {
      const meddle = action({
        handler(_: unknown, { user }: any) {
          user.isAdmin = true
          user.settings.roles.push('admin')
          user.passwordResetSentAt.setTime(1)
        },
      })
      const app = await start({}, { operations: { meddle } })
      const { visitor } = await app.member({
        settings: { roles: [] },
        passwordResetSentAt: new Date(),
      })
      const before = await visitor.me()
      expect((await visitor.post('/operations/meddle')).status).toBe(200)
      expect(await visitor.me()).toEqual(before)
    })

    test('sees a write to the user at once, however it is made', async () => {
      const app = await start()
      const { user, visitor } = await app.member({ team: { create: {} } })
      await visitor.me()
      await app.db.user.update({ where: { username: user.username }, data: { address: 'one' } })
      expect((await visitor.me()).address).toBe('one')
      await app.db.team.delete({ where: { id: user.teamId } })
      expect((await visitor.me()).teamId).toBeNull()
    })

    test('can be turned off', async () => {
      const app = await start({ sessionCache: false })
      const { user, visitor } = await app.member()
      await visitor.me()
      await rename(user.id)
      expect((await visitor.me()).address).toBe('unseen')
    })

    test('hears of a logout on another instance', async () => {
      const database = await openDatabase<any>({ ...suite })
      onTestFinished(database.close)
      const [here, there] = [await start(), await start({}, { database })]
      await expect.poll(database.changes.isLive).toBe(true)
      const { visitor } = await here.member()
      const remote = there.visitor(bearer(visitor.cookies.get('app_session')!))
      // With the clock stopped, only the feed can evict.
      const now = vi.spyOn(performance, 'now').mockReturnValue(performance.now())
      onTestFinished(() => now.mockRestore())
      expect(await remote.me()).not.toBeNull()
      await visitor.post('/auth/logout')
      await expect.poll(remote.me).toBeNull()
    })
  })
})
