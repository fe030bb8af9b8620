// A built server on SQLite whose only login is the magic link, so that its user has no password.
import { createProject, type TestServer } from 'test-support/project'
import { startSmtpServer } from 'test-support/smtp'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { codeFor } from '../../packages/auth/test/authenticators.js'
import { createVisitor } from '../../packages/auth/test/visitor.js'

const project = createProject({
  files: {
    'schema.prisma': `datasource db {\n  provider = "sqlite"\n}\n\nmodel User {\n  id String @id @default(uuid())\n}\n`,
    'src/routes.ts': `import { defineRoutes } from '@app/router'
      export const routes = defineRoutes({ Magic: { path: '/', page: async () => () => null } })`,
    'app.ts': `import { defineAuth } from '@app/auth/server'
      import { defineApp } from '@app/core'
      import { createEmailSender } from '@app/email'
      import { smtp } from '@app/email/smtp'
      import { job } from '@app/jobs'
      import { routes } from './src/routes'
      export default defineApp({
        title: 'Mail',
        routes,
        auth: defineAuth({
          userEntity: 'User',
          methods: { magicLink: { clientRoute: routes.Magic }, passkey: {} },
          twoFactor: {},
          apiKeys: {},
          suspension: true,
        }),
        emailSender: createEmailSender({ provider: smtp(), defaultFrom: 'app@example.com', retries: 0 }),
        jobs: process.env.WITHOUT_JOBS ? {} : { idle: job({ handler() {} }) },
      })`,
  },
})

let onRecipient: (done: (error?: Error) => void) => void
const accept: typeof onRecipient = (done) => done()
const refuse: typeof onRecipient = (done) =>
  done(Object.assign(new Error('Down'), { responseCode: 451 }))
const smtp = await startSmtpServer({ onRcptTo: (_address, _session, done) => onRecipient(done) })

beforeAll(async () => {
  expect((await project.run(['add', 'models'])).code).toBe(0)
  await project.migrate()
  await project.build(['--skip-typecheck'])
})
afterAll(() => Promise.all([project.remove(), smtp.close()]))

const start = (env = {}) =>
  project.start({
    ...smtp.env,
    DATABASE_URL: `file:${project.root}/live.db`,
    APP_SECRET: 's'.repeat(32),
    ...env,
  })
const askLink = ({ url }: TestServer, email: string) =>
  createVisitor(url).post('/auth/magic-link/request', { email })
const tokenFor = async (email: string) =>
  new URL((await smtp.nextMailTo(email)).links[0]!).searchParams.get('token')

test('without jobs, SIGTERM waits for a mail in flight', async () => {
  const server = await start({ WITHOUT_JOBS: '1' })
  const held = new Promise<() => void>((resolve) => (onRecipient = resolve))
  await askLink(server, 'ann@example.com')
  const release = await held
  const exited = server.stop()
  await expect
    .poll(() =>
      fetch(server.url).then(
        () => 'open',
        () => 'closed',
      ),
    )
    .toBe('closed')
  release()
  expect((await exited).code).toBe(0)
  expect(await tokenFor('ann@example.com')).toHaveLength(43)
})

test('without jobs, a mail that shutdown has to give up is named, and the exit code says so', async () => {
  onRecipient = refuse
  const server = await start({ WITHOUT_JOBS: '1' })
  await askLink(server, 'bob@example.com')
  await server.waitFor(/Could not send the magic-link mail/)
  expect(await server.stop()).toMatchObject({
    code: 1,
    output: expect.stringContaining('mail unsent: magic-link'),
  })
})

test('with jobs, a mail outlasts kill -9 in the middle of its sending', async () => {
  const first = await start()
  const held = new Promise((resolve) => (onRecipient = resolve))
  await askLink(first, 'cy@example.com')
  await held
  await first.stop('SIGKILL')

  onRecipient = accept
  const server = await start()
  await expect
    .poll(() => smtp.received.at(-1)?.recipients, { timeout: 110_000 })
    .toEqual(['cy@example.com'])
  const visitor = createVisitor(server.url)
  await visitor.post('/auth/magic-link/verify', { token: await tokenFor('cy@example.com') })
  expect(await visitor.me()).toMatchObject({ email: 'cy@example.com', isEmailVerified: true })

  // The models that `app add models` wrote serve the other features too.
  const { uri } = (await visitor.post('/auth/two-factor/enroll')).body
  for (const [route, body] of Object.entries({
    'two-factor/confirm': { code: codeFor(uri) },
    'api-keys/create': { name: 'CI' },
    'passkeys/register-options': {},
    'change-email': { newEmail: 'cy@example.org' },
  })) {
    expect((await visitor.post(`/auth/${route}`, body)).status, route).toBe(200)
  }
  await visitor.post('/auth/email/verify-email', { token: await tokenFor('cy@example.org') })
  expect(await visitor.me()).toMatchObject({ email: 'cy@example.org' })
  expect((await visitor.post('/auth/delete-account')).status).toBe(200)
}, 180_000)
