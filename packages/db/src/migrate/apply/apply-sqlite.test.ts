import { expect, test } from 'vitest'
import { createMigrationProject } from '../../../test/migration-project.js'

const models = (
  name: string,
) => `model User { id Int @id @default(autoincrement()); name ${name}; posts Post[] }
model Post { id Int @id; userId Int; user User @relation(fields: [userId], references: [id], onDelete: Cascade) }`

async function createBlog() {
  const project = await createMigrationProject('sqlite')
  await project.dev(models('String?'))
  await project.run(
    `INSERT INTO User VALUES (1, 'Ann'), (2, 'Bo'); INSERT INTO Post VALUES (1, 1), (2, 1)`,
  )
  return project
}

test('rebuilding a parent keeps its cascade children, and reuses no id', async () => {
  const project = await createBlog()
  await project.run('DELETE FROM User WHERE id = 2')
  const { created } = await project.dev(models('String'))
  expect(project.read(`migrations/${created!.name}/migration.sql`)).toContain('DROP TABLE "User"')
  expect(await project.query('SELECT id FROM Post')).toHaveLength(2)
  expect(await project.query(`INSERT INTO User (name) VALUES ('Cy') RETURNING id`)).toEqual([
    { id: 3 },
  ])

  project.addMigration('9_delete', 'DELETE FROM User;')
  await project.deploy()
  expect(await project.query('SELECT id FROM Post')).toEqual([])
})

test('refuses a migration that would leave orphans', async () => {
  const project = await createBlog()
  project.addMigration('9_orphans', 'PRAGMA foreign_keys=OFF; DELETE FROM User;')
  await expect(project.deploy()).rejects.toThrow(
    '2 row(s) of "Post" that refer to no row of "User"',
  )
  expect(await project.query('SELECT id FROM User')).toHaveLength(2)
})

async function createBlogWith(sql: string) {
  const project = await createBlog()
  const { created } = await project.dev(undefined, { createOnly: true })
  project.addMigration(created!.name, sql)
  await project.dev()
  return project
}

test('a rebuild keeps the triggers, views and indexes that the schema cannot express', async () => {
  const project = await createBlogWith(`
    CREATE TRIGGER greet AFTER INSERT ON user BEGIN INSERT INTO Post VALUES (NEW.id * 100, NEW.id); END;
    CREATE TRIGGER touch AFTER DELETE ON Post BEGIN UPDATE User SET name = name || '!'; END;
    CREATE UNIQUE INDEX any_case ON User (lower(name));
    CREATE INDEX some_rows ON User (name) WHERE id > 1;
    CREATE VIEW names AS SELECT name FROM User;`)
  const objects = `SELECT name, sql FROM sqlite_master WHERE type <> 'table' ORDER BY name`
  const before = await project.query(objects)
  await project.dev(models('String'))
  expect(await project.query(objects)).toEqual(before)
  expect(await project.query('SELECT * FROM names')).toEqual([{ name: 'Ann' }, { name: 'Bo' }])
  await project.run(`INSERT INTO User VALUES (3, 'Cy')`)
  expect(await project.query('SELECT id FROM Post')).toEqual([{ id: 1 }, { id: 2 }, { id: 300 }])
})

test('a rebuild does not bring back an index that left the schema', async () => {
  const project = await createBlog()
  await project.dev(models('String? @unique'))
  await project.dev(models('String'))
  expect(await project.query(`SELECT name FROM pragma_index_list('User')`)).toEqual([])
})

test('refuses a rebuild that would break a trigger, until its SQL drops the trigger', async () => {
  const project = await createBlogWith(
    'CREATE TRIGGER audit AFTER INSERT ON User BEGIN SELECT NEW.name; END;',
  )
  await project.run('UPDATE User SET name = NULL')
  project.setModels(models('').replace('name ;', ''))
  await expect(project.dev()).rejects.toThrow(/trigger audit: no such column: NEW.name.*Drop it/)
  const { name } = (await project.dev(undefined, { createOnly: true })).created!
  project.addMigration(
    name,
    `DROP TRIGGER audit;\n${project.read(`migrations/${name}/migration.sql`)}`,
  )
  expect((await project.dev()).applied).toEqual([name])
})

test("a rebuild that Prisma's CLI wrote does just what it did there", async () => {
  const trigger = 'CREATE TRIGGER audit AFTER INSERT ON t BEGIN SELECT 1; END;'
  const project = await createMigrationProject('sqlite')
  project.addMigration('1', `CREATE TABLE t (a); ${trigger}`)
  project.addMigration(
    '2',
    'CREATE TABLE "new_t" (a); DROP TABLE "t"; ALTER TABLE "new_t" RENAME TO "t";',
  )
  project.addMigration('3', trigger)
  expect((await project.deploy()).applied).toEqual(['1', '2', '3'])
})

test('a model that moves to a table named new_<table> is no rebuild, and loses its rows', async () => {
  const project = await createMigrationProject('sqlite')
  const item = (table: string) => `model Item { id Int @id; @@map("${table}") }`
  await project.dev(item('items'))
  await project.run('INSERT INTO items VALUES (1)')
  await expect(project.dev(item('new_items'))).rejects.toThrow('Drops the table items: 1 row')
})

test('reads the drops of a version 1 snapshot', async () => {
  const project = await createMigrationProject('sqlite')
  const setDrops = (drops: string) =>
    project.write(
      'migrations/2/snapshot.json',
      `{ "version": 1, "history": "", "drops": ${drops}, "schema": [] }`,
    )
  project.addMigration('1', 'CREATE TABLE t (a, b)')
  project.addMigration(
    '2',
    'CREATE TABLE "new_t" (a); DROP TABLE "t"; ALTER TABLE "new_t" RENAME TO "t";',
  )
  setDrops('{}')
  await expect(project.deploy()).rejects.toThrow('without its column "b"')
  setDrops('{ "t": ["b"] }')
  expect((await project.deploy()).applied).toEqual(['2'])
})
