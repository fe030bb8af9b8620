// The migration that follows Wasp's, on real rows in both databases.
import { join } from 'node:path'
import { migrateDeploy } from '@app/db/migrate'
import { createMigration, diffSchemas, migrateDev } from '@app/db/tools'
import { importWaspProject } from '@app/wasp'
import { providers } from 'test-support/database'
import { createPostgresDatabase } from 'test-support/postgres'
import { createProject } from 'test-support/project'
import { runSql, selectRows } from 'test-support/wasp'
import { describe, expect, onTestFinished, test } from 'vitest'

const email = `email: { fromField: { email: "a@example.com" },
  emailVerification: { clientRoute: R }, passwordReset: { clientRoute: R } }`

/** What Wasp added to the schema from 0.12 on. */
const waspModels = `
model Auth {
  id         String @id
  userId     Int?   @unique
  user       User?  @relation(fields: [userId], references: [id], onDelete: Cascade)
  identities AuthIdentity[]
  sessions   Session[]
}
model AuthIdentity {
  providerName   String
  providerUserId String
  providerData   String @default("{}")
  authId         String
  auth           Auth   @relation(fields: [authId], references: [id], onDelete: Cascade)
  @@id([providerName, providerUserId])
}
model Session {
  id     String @id
  userId String
  auth   Auth   @relation(fields: [userId], references: [id], onDelete: Cascade)
}`

const identities = (...rows: [user: number, provider: string, name: string, data?: object][]) => `
INSERT INTO "Auth" VALUES ${[...new Set(rows.map(([id]) => `('a${id}', ${id})`))].join(', ')};
INSERT INTO "AuthIdentity" VALUES ${rows.map(([id, provider, name, data = {}]) => `('${provider}', '${name}', '${JSON.stringify(data)}', 'a${id}')`).join(', ')};
INSERT INTO "Session" VALUES ('s', 'a${rows[0]![0]}');`

describe.each(providers)('on %s', (provider) => {
  async function carry(old: { version: string; methods: string; user: string; rows: string }) {
    const { root, write, remove } = createProject()
    onTestFinished(remove)
    const schema = (more = '') => `datasource db {\n provider = "${provider}"\n}
      model User {\n id Int @id @default(autoincrement())\n posts Post[]\n${more}\n${old.user}\n}
      model Post {\n id Int @id\n userId Int\n user User @relation(fields: [userId], references: [id], onDelete: Cascade)\n}`
    const migrated = old.version < '0.12' ? schema() : schema('auth Auth?') + waspModels
    write({
      'old/schema.prisma': schema(),
      'old/migrations/20240101000000_init/migration.sql': await diffSchemas(null, migrated),
      'old/src/Page.jsx': 'export default () => null',
      'old/main.wasp': `app A { wasp: { version: "^${old.version}" }, title: "",
        auth: { userEntity: User, methods: { ${old.methods} }, onAuthFailedRedirectTo: "/" } }
        route R { path: "/", to: P } page P { component: import P from "@src/Page" }`,
    })
    const url =
      provider === 'sqlite' ? `file:${join(root, 'old.db')}` : await createPostgresDatabase()
    await migrateDeploy({ url, dir: join(root, 'old/migrations') })
    await runSql(url, `${old.rows}\nINSERT INTO "Post" VALUES (7, 1);`)

    const to = join(root, 'new')
    const { migration } = await importWaspProject({ from: join(root, 'old'), to, diffSchemas })
    const { name } = await createMigration({ root: to, name: 'from wasp', sql: migration!.sql })
    expect(await migrateDev({ root: to, url })).toMatchObject({
      applied: [name],
      created: undefined,
    })

    const select = (sql: string) => selectRows(url, sql)
    expect(await select('SELECT * FROM "Post"')).toEqual([[7, 1]])
    return select
  }
  const [yes, no] = provider === 'sqlite' ? [1, 0] : [true, false]

  test('0.11: rows stay, and addresses go to lower case unless that would lock someone out', async () => {
    const select = await carry({
      version: '0.11.8',
      methods: email,
      user: 'email String @unique\npassword String',
      rows: `INSERT INTO "User" VALUES (1, 'Ann@Example.com', 'h1'), (2, 'Bo@example.com', 'h2'), (3, 'bo@example.com', 'h3'), (4, 'Émile@Example.com', 'h4');`,
    })
    expect(await select('SELECT "email", "password" FROM "User" ORDER BY "id"')).toEqual([
      ['ann@example.com', 'h1'],
      ['Bo@example.com', 'h2'],
      ['bo@example.com', 'h3'],
      ['Émile@Example.com', 'h4'],
    ])
  })

  test("0.12+: usernames, hashes and social logins move, and Wasp's tables go", async () => {
    const select = await carry({
      version: '0.16.0',
      methods: 'usernameAndPassword: {}, google: {}',
      user: 'bio String?',
      rows: `INSERT INTO "User" VALUES (1, 'hi'), (2, NULL), (3, NULL), (4, NULL);${identities(
        [1, 'username', 'ann', { hashedPassword: '$argon2id$a' }],
        [1, 'google', 'Ab1'],
        [2, 'google', 'ab1'],
        [3, 'email', 'cy@example.com', { hashedPassword: 'h' }],
      )}`,
    })
    expect(
      await select(
        'SELECT "bio", "username", "isUsernameCaseInsensitive", "password" FROM "User" ORDER BY "id"',
      ),
    ).toEqual([
      ['hi', 'ann', yes, '$argon2id$a'],
      ...Array.from({ length: 3 }, () => [null, null, no, null]),
    ])
    expect(
      await select('SELECT "userId", "provider", "providerId" FROM "SocialLogin" ORDER BY 1'),
    ).toEqual([
      [1, 'google', 'Ab1'],
      [2, 'google', 'ab1'],
    ])
    expect(await select('SELECT * FROM "_wasp_set_aside"')).toEqual([
      ['3', 'login by email as cy@example.com', '{"hashedPassword":"h"}'],
    ])
    for (const table of ['Auth', 'AuthIdentity', 'Session', '_wasp_logins']) {
      await expect(select(`SELECT * FROM "${table}"`)).rejects.toThrow(
        /no such table|does not exist/,
      )
    }
  })

  test("0.12+: a login takes over the app's own `email`, and what it replaces is kept", async () => {
    const sentAt = '2024-05-06T07:08:09.123Z'
    const select = await carry({
      version: '0.14.0',
      methods: `${email}, gitHub: {}`,
      user: 'email String? @map("mail")\n@@map("people")',
      rows: `INSERT INTO "people" VALUES (1, 'work@example.com'), (2, 'ann@example.com'), (3, 'cy@example.com'),
        (4, 'di@example.com'), (5, 'twin@example.com'), (6, 'twin@example.com');${identities(
          [
            1,
            'email',
            'ann@example.com',
            { hashedPassword: 'h1', isEmailVerified: true, emailVerificationSentAt: sentAt },
          ],
          [2, 'github', '2'],
          [
            3,
            'email',
            'cy@example.com',
            { hashedPassword: 'h3', isEmailVerified: false, passwordResetSentAt: null },
          ],
          [4, 'github', '4'],
        )}`,
    })
    expect(
      await select('SELECT "mail", "password", "isEmailVerified" FROM "people" ORDER BY "id"'),
    ).toEqual([
      ['ann@example.com', 'h1', yes],
      [null, null, no],
      ['cy@example.com', 'h3', no],
      ['di@example.com', null, no],
      [null, null, no],
      [null, null, no],
    ])
    const stored = provider === 'sqlite' ? String(Date.parse(sentAt)) : '2024-05-06 07:08:09.123'
    expect(
      await select('SELECT CAST("emailVerificationSentAt" AS TEXT) FROM "people" WHERE "id" = 1'),
    ).toEqual([[stored]])
    expect(await select('SELECT * FROM "_wasp_set_aside" ORDER BY 1')).toEqual([
      ['1', 'email', 'work@example.com'],
      ['2', 'email', 'ann@example.com'],
      ['5', 'email', 'twin@example.com'],
      ['6', 'email', 'twin@example.com'],
    ])
  })
})
