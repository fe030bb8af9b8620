import { expect, test } from 'vitest'
import { app, auth, convert, entity } from '../../test/project.js'

test("each of the app's own fields that a login overwrites is set aside first", async () => {
  const step = '{ clientRoute: R }'
  const email = `email: { fromField: { email: "a@example.com" }, emailVerification: ${step}, passwordReset: ${step} }`
  const { migration } = await convert({
    'main.wasp': `${app('0.14.0', auth(email))}${entity('User', 'password String\nisEmailVerified Boolean')}
route R { path: "/", to: P } page P { component: import P from "@src/P" }`,
    'src/P.jsx': 'export default 1',
    'migrations/1_init/migration.sql':
      'CREATE TABLE "User" ("id"); CREATE TABLE "AuthIdentity" ("id");',
  })
  const [before] = migration!.sql.split('UPDATE "User"')
  expect(before!.match(/(?<=CAST\(")\w+(?=" AS TEXT\) FROM)/g)).toEqual([
    'password',
    'isEmailVerified',
  ])
})

test.each([
  ['CREATE TABLE "AuthIdentity" ("id");', true],
  ['', false],
])('the schema has the table of values set aside, if there is one: %s', async (sql, hasTable) => {
  const { read } = await convert({
    'main.wasp': app('0.14.0', auth()) + entity('User'),
    'migrations/1_init/migration.sql': `CREATE TABLE "User" ("id"); ${sql}`,
  })
  expect(read('schema.prisma').includes('@@map("_wasp_set_aside")\n  @@ignore')).toBe(hasTable)
})
