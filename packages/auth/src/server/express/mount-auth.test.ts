import { expect, test } from 'vitest'
import { emailMethod, setUpApps } from '../../../test/app.js'
import { defineAuth, mountAuth } from '../index.js'
import { schemaOfClient } from './client-schema.js'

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
