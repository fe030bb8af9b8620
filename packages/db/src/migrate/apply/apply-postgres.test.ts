import { freePort } from 'test-support/http'
import { expect, test } from 'vitest'
import { createMigrationProject } from '../../../test/migration-project.js'
import { withConnection } from '../connection/connect.js'
import { migrateDeploy } from '../index.js'

test('a migration may use the enum value that it adds, and be retried', async () => {
  const project = await createMigrationProject('postgresql')
  project.addMigration(
    '1_init',
    `CREATE TYPE e AS ENUM ('A'); CREATE TABLE t (v e); INSERT INTO t VALUES ('A');`,
  )
  const sql = `ALTER TYPE e ADD VALUE 'B'; UPDATE t SET v = 'B';`
  project.addMigration('2_value', `${sql} SELECT 1 / 0;`)
  await expect(project.deploy()).rejects.toThrow('division by zero')
  expect(await project.query('SELECT v FROM t')).toEqual([{ v: 'A' }])
  project.addMigration('2_value', sql)
  await project.deploy()
  expect(await project.query('SELECT v FROM t')).toEqual([{ v: 'B' }])
})

test('builds an index concurrently, and leaves no invalid one when that fails', async () => {
  const project = await createMigrationProject('postgresql')
  const indexes = () =>
    project.query(
      `SELECT indexrelid::regclass AS name, indisvalid FROM pg_index WHERE indrelid = 't'::regclass ORDER BY 1`,
    )
  project.addMigration('1_init', 'CREATE TABLE t (n INT); INSERT INTO t VALUES (1), (1);')
  project.addMigration(
    '2_index',
    'CREATE INDEX CONCURRENTLY a ON t (n); CREATE UNIQUE INDEX CONCURRENTLY "B" ON t (n);',
  )
  await expect(project.deploy()).rejects.toThrow('Key (n)=(1) is duplicated')
  expect(await indexes()).toEqual([{ name: 'a', indisvalid: true }])
  await project.run('DELETE FROM t')
  const results = await Promise.all([project.deploy(), project.deploy()])
  expect(results.flatMap(({ applied }) => applied)).toEqual(['2_index'])
  expect(await indexes()).toEqual([
    { name: 'a', indisvalid: true },
    { name: '"B"', indisvalid: true },
  ])

  const log: string[] = []
  project.addMigration(
    '3_mixed',
    'INSERT INTO t VALUES (5); CREATE UNIQUE INDEX CONCURRENTLY c ON t ((1 / (n - 5)));',
  )
  await expect(project.deploy((line) => log.push(line))).rejects.toThrow('division by zero')
  expect(log).toEqual([expect.stringContaining('without CONCURRENTLY')])
  expect(await project.query('SELECT n FROM t')).toEqual([])
})

test('creates the database and the schema that the URL names', async () => {
  const project = await createMigrationProject('postgresql')
  const url = `${project.url}_new?schema=My%20App`
  project.addMigration(
    '1_init',
    `CREATE TABLE t (n INT); SELECT set_config('search_path', '', false);`,
  )
  await migrateDeploy({ url, dir: project.dir })
  const sql = `SELECT tablename FROM pg_tables WHERE schemaname = 'My App' ORDER BY tablename COLLATE "C"`
  expect(await withConnection(url, (database) => database.query(sql))).toEqual([
    { tablename: '_prisma_migrations' },
    { tablename: 't' },
  ])
})

test('names an unreachable server without its password', async () => {
  const address = `127.0.0.1:${await freePort()}/app`
  const error = await migrateDeploy({
    url: `postgresql://me:secret@${address}`,
    dir: 'none',
  }).catch((it) => it)
  expect(error.message).toContain(`Cannot connect to PostgreSQL at ${address}`)
  expect(error.message).not.toContain('secret')
})
