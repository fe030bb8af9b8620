import { expect, test } from 'vitest'
import { createMigrationProject } from '../../../test/migration-project.js'
import { withConnection } from '../connection/connect.js'

test('behind a long read a migration says what it waits for, and lets other reads pass', async () => {
  const project = await createMigrationProject('postgresql')
  project.addMigration('1_init', 'CREATE TABLE "Other" (a INT); CREATE TABLE "Task" (a INT);')
  await project.deploy()
  project.addMigration(
    '2_more',
    'INSERT INTO "Other" VALUES (1);\nALTER TABLE "Task" ADD COLUMN b INT;',
  )
  const lines: string[] = []
  await withConnection(project.url, async (reader) => {
    await reader.run('BEGIN; SELECT * FROM "Other", "Task"')
    const [{ pid }] = (await reader.query('SELECT pg_backend_pid() AS pid')) as [any]
    const deployed = project.deploy((line) => lines.push(line))
    await expect
      .poll(() => lines[0])
      .toMatch(`2_more/migration.sql:2 is waiting for a lock on "Task", held by process ${pid}`)
    await expect
      .poll(() => project.query('SELECT 1 FROM pg_locks WHERE NOT granted'), { interval: 100 })
      .not.toEqual([])
    // This queues behind the migration, and would never end if the migration kept its place.
    expect(await project.query('SELECT * FROM "Task"')).toEqual([])
    await reader.run('COMMIT')
    expect(await deployed).toEqual({ applied: ['2_more'] })
  })
  expect(await project.query('SELECT a FROM "Other"')).toEqual([{ a: 1 }])
})
