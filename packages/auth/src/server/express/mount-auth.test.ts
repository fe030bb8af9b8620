import { createEmailSender } from '@app/email'
import { memory } from '@app/email/testing'
import { PrismaLibSql } from '@prisma/adapter-libsql'
import { expect, onTestFinished, test, vi } from 'vitest'
import { emailMethod, password, setUpApps } from '../../../test/app.js'
import { defineAuth, mountAuth } from '../index.js'
import { schemaOfClient } from '../database/prisma-internals.js'

// test/e2e/auth-alone.test.ts runs a whole express app.
const { suite } = setUpApps('sqlite')

test("the schema read from a client agrees with the schema's own parser", () => {
  const { models } = schemaOfClient(suite.database.client)
  expect(suite.schema.models).toMatchObject(
    models.map(({ name, line, fields }) => ({ name, line, fields })),
  )
})

test('mounting reports all that is wrong at once', async () => {
  const auth = defineAuth({ userEntity: 'Team', methods: { email: emailMethod } })
  await expect(mountAuth(auth, { db: suite.database.client, appUrl: 'localhost' })).rejects.toThrow(
    /`email` on model Team.*emailSender.*not a web address/s,
  )
  await expect(mountAuth(auth, { db: {}, appUrl: 'https://example.com' })).rejects.toThrow(
    'not a Prisma 7 client',
  )
})

async function mount(clientOptions = {}, methods: object = { usernameAndPassword: {} }) {
  const adapter = new PrismaLibSql({ url: suite.url })
  const db = new suite.PrismaClient({ adapter, ...clientOptions })
  onTestFinished(() => db.$disconnect())
  const emailSender = createEmailSender({ provider: memory() })
  const log = { info() {}, warn: vi.fn(), error() {} }
  const options = { db, appUrl: 'https://example.com', emailSender, log }
  const auth = await mountAuth(defineAuth({ userEntity: 'User', methods }), options)
  onTestFinished(() => auth.stop())
  return { ...auth, log }
}

test('a fake mail provider gets a warning, and in production a refusal', async () => {
  const { log } = await mount({}, { email: emailMethod })
  expect(log.warn).toHaveBeenCalledWith(expect.stringContaining('emailSender'))
  vi.stubEnv('NODE_ENV', 'production')
  onTestFinished(() => void vi.unstubAllEnvs())
  await expect(mount({}, { email: emailMethod })).rejects.toThrow('no `emailSender` can deliver')
})

test('another major version of Prisma is refused by name', async () => {
  const db = Object.create(suite.database.client, { _clientVersion: { value: '8.0.0' } })
  const auth = defineAuth({ userEntity: 'User', methods: { usernameAndPassword: {} } })
  await expect(mountAuth(auth, { db, appUrl: 'https://example.com' })).rejects.toThrow(
    'works with Prisma 7, but the client is of version 8.0.0',
  )
})

test('a client that omits the password is refused, as nobody could log in', async () => {
  await expect(mount({ omit: { user: { password: true } } })).rejects.toThrow('omits User.password')
})

test("a user can be written back inside a plain client's transaction", async () => {
  const { db } = await mount()
  const [before, after] = await db.$transaction(async (tx: any) => {
    const user = await tx.user.create({ data: { username: 'ann', password } })
    const data = { password: user.password }
    return [user, await tx.user.update({ where: { id: user.id }, data })]
  })
  expect(after.password).toBe(before.password)
})
