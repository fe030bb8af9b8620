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

test('warns of a trigger that a rebuild removes', async () => {
  const project = await createBlog()
  const { created } = await project.dev(undefined, { createOnly: true })
  project.addMigration(
    created!.name,
    'CREATE TRIGGER audit AFTER DELETE ON User BEGIN SELECT 1; END;',
  )
  const { warnings } = await project.dev(models('String'))
  expect(warnings).toContainEqual(expect.stringContaining('removes its trigger audit'))
})
