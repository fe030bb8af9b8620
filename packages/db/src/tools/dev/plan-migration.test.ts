import { cpSync, existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { createMigrationProject, providers, schemaOf } from '../../../test/migration-project.js'
import { createMigration, diffSchemas, isMigrationDue, resetDatabase } from '../index.js'

type Project = Awaited<ReturnType<typeof createMigrationProject>>

const task = (fields: string) => `model Task { id Int @id; title String; ${fields} }`

/** Writes each branch's migration on top of the history as it is, then puts them all together. */
async function merge(project: Project, ...branches: string[]) {
  const last = BigInt(project.names().at(-1)!.slice(0, 14))
  const names = branches.map((_, index) => `${last + BigInt(index + 1)}_branch`)
  for (const [index, models] of branches.entries()) {
    const { created } = await project.dev(models, { createOnly: true })
    cpSync(join(project.dir, created!.name), join(project.root, 'branches', names[index]!), {
      recursive: true,
    })
    rmSync(join(project.dir, created!.name), { recursive: true })
  }
  cpSync(join(project.root, 'branches'), project.dir, { recursive: true })
  return names
}

describe.each(providers)('%s', (provider) => {
  const native =
    'tags String[] @default(["a"]); code String @db.VarChar(9); uid String @default(dbgenerated("gen_random_uuid()")) @db.Uuid'
  const rich = (extra: string) => `enum Role { USER; ADMIN @map("admin") }
model User { id BigInt @id @default(autoincrement()); email String? @unique @map("e_mail"); role Role @default(ADMIN); at DateTime @default(now()); cost Decimal @default(2.5); data Json @default("{}"); file Bytes?; posts Post[]; groups Group[]; ${provider === 'postgresql' ? native : ''}; ${extra}; @@index([cost, at(sort: Desc)]); @@map("a_users") }
model Post { slug String; userId BigInt; user User @relation(fields: [userId], references: [id], onDelete: Cascade); @@id([slug, userId]) }
model Group { id String @id @default(cuid()); users User[] }`
  const handWritten = `CREATE VIEW emails AS SELECT slug FROM "Post";${
    provider === 'postgresql'
      ? `ALTER TABLE a_users ADD CHECK (cost > 0); CREATE INDEX ON a_users (lower(e_mail));
         CREATE FUNCTION one() RETURNS int AS $$ SELECT 1 $$ LANGUAGE sql; CREATE DOMAIN short AS text;
         COMMENT ON TABLE a_users IS 'People'; ALTER TABLE "Group" SET (fillfactor = 70);`
      : ''
  }`

  test('adopts migrations that have no snapshot, once a replay shows that they match', async () => {
    const project = await createMigrationProject(provider)
    project.addMigration(
      '20230101000000_init',
      (await diffSchemas(null, schemaOf(provider, rich('')))) + handWritten,
    )
    await project.deploy()
    expect(await project.dev(rich(''))).toMatchObject({ created: undefined, applied: [] })
    expect(existsSync(join(project.dir, '20230101000000_init/snapshot.json'))).toBe(true)
    expect(await isMigrationDue(project)).toBe(false)
  })

  test('adopts a schema that is ahead of its migrations by writing the difference', async () => {
    const project = await createMigrationProject(provider)
    const url = provider === 'postgresql' ? `${project.url}?schema=app` : project.url
    project.addMigration('0_init', await diffSchemas(null, schemaOf(provider, rich(''))))
    project.setModels(rich('bio String?'))
    expect(await isMigrationDue(project)).toBe(true)
    const { created, applied } = await project.dev(undefined, { url })
    expect(applied).toEqual(['0_init', created!.name])
    expect(project.read(`migrations/${created!.name}/migration.sql`)).toMatch(
      /^-- AlterTable\nALTER TABLE "a_users" ADD COLUMN +"bio" TEXT;\n$/,
    )
  })

  test('after a merge, the next migration holds only what neither branch made', async () => {
    const project = await createMigrationProject(provider)
    await project.dev(task(''))
    const names = await merge(project, task('a Int?'), task('b Int?'))
    expect(await project.dev(task('a Int?; b Int?'))).toMatchObject({
      created: undefined,
      applied: names,
    })
    expect(await isMigrationDue(project)).toBe(false)
    const { created } = await project.dev(task('a Int?; b Int?; c Int?'))
    expect(
      project.read(`migrations/${created!.name}/migration.sql`).match(/COLUMN +"\w"/g),
    ).toEqual([expect.stringContaining('"c"')])
  })

  test('branches that clash are explained, and reach no real row', async () => {
    const project = await createMigrationProject(provider)
    await project.dev(task(''))
    const [, second] = await merge(project, task('a Int?'), task('a Int?'))
    await expect(project.dev()).rejects.toThrow(
      new RegExp(`${second}/migration.sql:2 failed[^]*two git branches`),
    )
    await expect(project.query('SELECT a FROM "Task"')).rejects.toThrow(/column/)
    rmSync(join(project.dir, second!), { recursive: true })
    expect((await project.dev()).applied).toHaveLength(1)
  })
})

test("a SQLite rebuild from one branch never drops the other branch's column", async () => {
  const project = await createMigrationProject('sqlite')
  await project.dev(task(''))
  await merge(project, task('a Int?'), task('b Int @default(0)'))
  const problem = 'rebuilds "Task" without its column "a"'
  await expect(project.dev(task('a Int?; b Int @default(0)'))).rejects.toThrow(problem)
  await expect(project.deploy()).rejects.toThrow(problem)
})

test("names migrations that only the database has, such as another branch's", async () => {
  const project = await createMigrationProject('sqlite')
  const { created } = await project.dev(task(''))
  rmSync(join(project.dir, created!.name), { recursive: true })
  await expect(project.dev()).rejects.toThrow(`not in migrations/:\n  ${created!.name}`)
})

test('reads a snapshot of version 1, and rebuilds one that a merge has damaged', async () => {
  const project = await createMigrationProject('sqlite')
  const file = 'migrations/29990101000000_init/snapshot.json'
  const stored = String.raw`{
  "version": 1,
  "history": "fef40948e37b79ce9fd4e1a8c6cc354c3da4172197e40532ad0fd76b51613cef",
  "schema": [
    "datasource db {",
    "  provider = \"sqlite\"",
    "}",
    "model Task {",
    "id Int @id",
    "}",
    ""
  ]
}
`
  project.setModels('model Task { id Int @id }')
  project.write(file, stored)
  project.addMigration('29990101000000_init', '-- Only the snapshot says that there is a table.')
  expect(await isMigrationDue(project)).toBe(false)

  project.write(file, `<<<<<<< HEAD\n${stored}`)
  expect(await isMigrationDue(project)).toBe(true)
  project.addMigration(
    '29990101000000_init',
    await diffSchemas(null, project.read('schema.prisma')),
  )
  await project.dev()
  expect(project.read(file)).toBe(stored)

  const next = await createMigration({
    root: project.root,
    name: 'fill',
    sql: 'INSERT INTO Task VALUES (1);',
  })
  expect(await project.dev()).toMatchObject({
    created: undefined,
    applied: ['29990101000001_fill'],
  })
  expect(next.file).toBe(join(project.dir, '29990101000001_fill', 'migration.sql'))
})

test('a snapshot that this Prisma cannot read gives way to a replay', async () => {
  const project = await createMigrationProject('sqlite')
  const { created } = await project.dev(task(''))
  const file = `migrations/${created!.name}/snapshot.json`
  project.write(file, project.read(file).replace('@id', '@retired'))
  expect(await isMigrationDue(project)).toBe(false)
  expect((await project.dev(task('a Int?'))).applied).toHaveLength(1)
})

test('handles several PostgreSQL schemas, in a replay, a row check and a reset', async () => {
  const project = await createMigrationProject('postgresql')
  const setFields = (fields: string) =>
    project.write(
      'schema.prisma',
      schemaOf('postgresql', `model A { id Int @id; ${fields}; @@schema("shop") }`).replace(
        '\n}',
        '\nschemas = ["shop"]\n}',
      ),
    )
  setFields('note String')
  const { created } = await project.dev()
  await project.run(
    `INSERT INTO shop."A" VALUES (1, 'x'); CREATE SCHEMA theirs; CREATE TABLE theirs.t ()`,
  )
  rmSync(join(project.dir, created!.name, 'snapshot.json'))
  setFields('')
  await expect(project.dev()).rejects.toThrow('Drops the column shop.A.note: 1 row')
  await resetDatabase(project)
  expect(await project.query('SELECT * FROM shop."A", theirs.t')).toEqual([])
})
