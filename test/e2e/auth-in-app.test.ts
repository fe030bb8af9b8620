import { dirname } from 'node:path'
import { format } from 'node:util'
import { defineAuth } from '@app/auth/server'
import { defineApp } from '@app/core'
import { api } from '@app/core/server'
import { startTestApp } from '@app/core/testing'
import { createEmailSender } from '@app/email'
import { job } from '@app/jobs'
import { crud } from '@app/operations/server'
import { defineRealtime } from '@app/realtime/server'
import { defineRoutes } from '@app/router'
import { io } from 'socket.io-client'
import { createTestDatabase } from 'test-support/database'
import { afterAll, expect, onTestFinished, test, vi } from 'vitest'
import { accountModels } from '../../packages/auth/test/models.js'
import { createVisitor } from '../../packages/auth/test/visitor.js'

const password = 'correct horse 1'
const read = ({ entities }: any, id: number) => entities.User.findUnique({ where: { id } })

const jobArguments: unknown[] = []
const greet = job({ handler: (user: unknown) => void jobArguments.push(user) })

const provider = { name: 'production', send: vi.fn(async () => {}) }
const onError = vi.fn()
const mailFlow = { clientRoute: '/' }

const app = defineApp({
  title: 'Auth',
  routes: defineRoutes({ HomeRoute: { path: '/', page: async () => () => null } }),
  emailSender: createEmailSender({ provider, defaultFrom: 'app@example.com' }),
  server: { onError },
  auth: defineAuth({
    userEntity: 'User',
    methods: {
      usernameAndPassword: {},
      email: { emailVerification: mailFlow, passwordReset: mailFlow },
    },
    apiKeys: { scopes: ['export', 'other'] },
    onAfterEmailVerified: () => Promise.reject(new Error('The CRM is down')),
    privateFields: ['apiKey'],
    signup: { additionalFields: { apiKey: () => 'key-123' } },
  }),
  operations: { users: crud('User' as never, { getAll: { where: 'all' } } as never) },
  jobs: { greet },
  apis: {
    me: api({
      method: 'GET',
      path: '/me',
      async handler(_req, res, context: any) {
        const user = await read(context, context.user.id)
        console.info({ user })
        await greet.submit(user)
        res.json(user)
      },
    }),
    export: api({
      method: 'GET',
      path: '/export',
      authRequired: true,
      apiKeys: { scopes: ['export'] },
      handler: (_req, res) => res.end(),
    }),
    private: api({
      method: 'GET',
      path: '/private',
      authRequired: true,
      handler: (_req, res) => res.end(),
    }),
    setPassword: api({
      method: 'POST',
      path: '/password',
      async handler(req: any, res, { entities, user }: any) {
        res.json(await entities.User.update({ where: { id: user.id }, data: req.body }))
      },
    }),
  },
  realtime: defineRealtime({
    setup(server: any, context) {
      server.on('connection', async (socket: any) => {
        socket.emit('users', [socket.data.user, await read(context, socket.data.user.id)])
      })
    },
  }),
})

const generated = await createTestDatabase('postgresql', accountModels)
await generated.close()
const { url, mail, stop } = await startTestApp(app, {
  generated,
  root: dirname(generated.migrationsDir),
  postgresUrl: process.env.TEST_POSTGRES_URL,
})
afterAll(stop)

async function logIn(username: string) {
  const visitor = createVisitor(url)
  await visitor.post('/auth/username/login', { username, password })
  return visitor
}

async function signUp(username: string) {
  await createVisitor(url).post('/auth/username/signup', { username, password })
  return logIn(username)
}

test('a user loses its secrets on the way to an API, a crud, a socket, a job and a log', async () => {
  const info = vi.spyOn(console, 'info').mockReturnValue()
  onTestFinished(() => info.mockRestore())
  const visitor = await signUp('ann')
  const cookie = [...visitor.cookies][0]!.join('=')
  const socket = io(url, { extraHeaders: { cookie }, transports: ['websocket'] })
  onTestFinished(() => void socket.close())

  const seen = [
    JSON.stringify(await new Promise((resolve) => socket.once('users', resolve))),
    (await visitor.get('/me')).text,
    (await visitor.post('/crud/users/get-all', { json: {} })).text,
    format(...info.mock.lastCall!),
  ]
  await expect.poll(() => jobArguments).toHaveLength(1)
  for (const text of [...seen, JSON.stringify(jobArguments)]) {
    expect(text).toContain('ann')
    expect(text).not.toMatch(/argon2|key-123/)
  }
})

test("an API that sets a password ends every session but its caller's", async () => {
  const [caller, other] = [await signUp('bob'), await logIn('bob')]
  expect((await caller.post('/password', { password: 'brand new 2' })).status).toBe(200)
  expect([(await caller.me()).username, await other.me()]).toEqual(['bob', null])
})

test("a test reads auth's mail, and a hook's error reaches onError", async () => {
  const [visitor, email] = [createVisitor(url), 'cy@example.com']
  await visitor.post('/auth/email/signup', { email, password })
  const token = new URL((await mail.next(email)).links[0]!).searchParams.get('token')
  expect((await visitor.post('/auth/email/verify-email', { token })).status).toBe(200)
  expect(provider.send).not.toHaveBeenCalled()
  await expect
    .poll(() => onError.mock.calls)
    .toMatchObject([
      [
        { message: 'The CRM is down' },
        {
          kind: 'hook',
          name: 'onAfterEmailVerified',
          requestId: expect.any(String),
          user: { email },
        },
      ],
    ])
})

test('a key opens only the APIs that ask for keys of its scope', async () => {
  const visitor = await signUp('dee')
  async function statusOf(path: string, scopes: string[]) {
    const { key } = (await visitor.post('/auth/api-keys/create', { name: 'CI', scopes })).body
    return (await createVisitor(url).get(path, { authorization: `Bearer ${key}` })).status
  }
  expect([await statusOf('/export', ['export']), await statusOf('/export', ['other'])]).toEqual([
    200, 403,
  ])
  expect(await statusOf('/private', ['export'])).toBe(401)
})
