import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { createTestDatabase } from 'test-support/database'
import { describe, expect, onTestFinished, test } from 'vitest'
import { createMigrationProject, providers } from '../../../test/migration-project.js'

const COUNTS = '@default(autoincrement())'
const models = (type: string, counter: string) =>
  `model Post { id ${type} @id ${counter}; n Int; likes Like[]; @@map("it's posts") }
model Like { id Int @id; postId ${type}; post Post @relation(fields: [postId], references: [id]) }`

describe.each(providers)('%s', (provider) => {
  async function setUp(type: string, counter: string) {
    const project = await createMigrationProject(provider)
    await project.dev(models(type, counter))
    const add = async (id?: number) => {
      const values = id ? `(id, n) VALUES (${id}, 0)` : '(n) VALUES (0)'
      await project.run(`INSERT INTO "it's posts" ${values}`)
      return (await project.query(`SELECT max(id) AS id FROM "it's posts"`))[0].id
    }
    const forgetSnapshot = () => rmSync(join(project.dir, project.names().at(-1)!, 'snapshot.json'))
    return { project, add, forgetSnapshot }
  }

  test('a counter that is widened to BigInt counts past 32 bits', async () => {
    const { project, add, forgetSnapshot } = await setUp('Int', COUNTS)
    await add(2 ** 31 - 1)
    if (provider === 'postgresql')
      await project.run(`SELECT setval('"it''s posts_id_seq"', ${2 ** 31 - 1})`)
    await project.dev(models('BigInt', COUNTS))
    expect(await add()).toBe(2 ** 31)
    forgetSnapshot()
    expect(await project.dev()).toMatchObject({ created: undefined, warnings: [] })
  })

  test('a counter that is added starts after the rows, and can be removed again', async () => {
    const { project, add } = await setUp('BigInt', '')
    await add(41)
    await project.dev(models('BigInt', COUNTS))
    expect(await add()).toBe(42)
    await project.dev(models('BigInt', ''))
    await expect(add()).rejects.toThrow(/null/i)
  })
})

test("on SQLite, a BigInt counter that Prisma's own SQL made is named, and a replay mends it", async () => {
  const project = await createMigrationProject('sqlite')
  const { created } = await project.dev(`model A { id BigInt @id ${COUNTS} }`, { createOnly: true })
  project.addMigration(created!.name, 'CREATE TABLE "A" ("id" BIGINT NOT NULL PRIMARY KEY);')
  expect((await project.dev()).warnings).toEqual([expect.stringContaining('A cannot count up')])
  rmSync(join(project.dir, created!.name, 'snapshot.json'))
  await project.dev()
  expect(await project.query('INSERT INTO "A" DEFAULT VALUES RETURNING id')).toEqual([{ id: 1 }])
})

test('on SQLite, the client reads a BigInt counter whole', async () => {
  const db = await createTestDatabase('sqlite', `model Big {\n  id BigInt @id ${COUNTS}\n}`)
  onTestFinished(db.close)
  const { big } = db.database.client
  expect(await big.create({ data: {} })).toEqual({ id: 1n })
  await big.create({ data: { id: 2n ** 60n } })
  expect(await big.create({ data: {} })).toEqual({ id: 2n ** 60n + 1n })
})
