import { existsSync, mkdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { startProcess } from 'test-support/process'
import { describe, expect, onTestFinished, test } from 'vitest'
import { createMigrationProject, providers } from '../../test/migration-project.js'
import { migrationStatus } from './index.js'

const INIT = `CREATE TABLE t (a TEXT);\nINSERT INTO t VALUES ('é\nx');\n`

function deployElsewhere({ url, dir }: { url: string; dir: string }) {
  const script = `import { migrateDeploy } from '@app/db/migrate'
    console.log(JSON.stringify(await migrateDeploy(${JSON.stringify({ url, dir })})))`
  const running = startProcess(process.execPath, ['--input-type=module', '-e', script], {
    cwd: import.meta.dirname,
  })
  onTestFinished(async () => {
    await running.stop('SIGKILL')
  })
  return running
}

describe.each(providers)('%s', (provider) => {
  test("applies what is pending, once, and records it in Prisma's table", async () => {
    const project = await createMigrationProject(provider)
    project.addMigration('1_init', 'CREATE TABLE t (a TEXT);\n')
    mkdirSync(join(project.dir, '2_left_by_git'))
    expect(await migrationStatus(project)).toEqual({ applied: [], pending: ['1_init'] })
    expect(await project.deploy()).toEqual({ applied: ['1_init'] })
    expect(await project.deploy()).toEqual({ applied: [] })
    expect(await migrationStatus(project)).toEqual({ applied: ['1_init'], pending: [] })
    const time = expect.any(provider === 'sqlite' ? Number : Date)
    expect(await project.query('SELECT * FROM _prisma_migrations')).toEqual([
      {
        id: expect.stringMatching(/^[\da-f-]{36}$/),
        checksum: '7790639abd84bb97bf6faf0f8c9b18c581ae321ea6e971cd91ec24014c13cab2',
        migration_name: '1_init',
        started_at: time,
        finished_at: time,
        applied_steps_count: 1,
        logs: null,
        rolled_back_at: null,
      },
    ])
  })

  test('takes another encoding or line ending for the same file, and refuses an edit', async () => {
    const project = await createMigrationProject(provider)
    const crlf = INIT.replaceAll('\n', '\r\n')
    const utf16 = Buffer.from(`\uFEFF${crlf}`, 'utf16le')
    project.addMigration('1_init', utf16)
    await project.deploy()
    expect(await project.query('SELECT a FROM t')).toEqual([{ a: 'é\nx' }])
    for (const form of [
      INIT,
      crlf,
      `\uFEFF${INIT}`,
      Buffer.from(utf16).swap16(),
      Buffer.from(INIT, 'utf16le'),
    ]) {
      project.addMigration('1_init', form)
      expect(await project.deploy()).toEqual({ applied: [] })
    }
    project.addMigration('2_next', 'DELETE FROM t;')
    project.addMigration('1_init', Buffer.from(INIT, 'latin1'))
    await expect(project.deploy()).rejects.toThrow('1_init/migration.sql:2 is not UTF-8 or UTF-16')
    project.addMigration('1_init', `${INIT}-- edited`)
    await expect(project.deploy()).rejects.toThrow(
      '1_init/migration.sql was edited after it was applied',
    )
    expect(await project.query('SELECT a FROM t')).toHaveLength(1)
  })

  test('a failure undoes the whole migration, past its own COMMIT', async () => {
    const project = await createMigrationProject(provider)
    project.addMigration('1_init', INIT)
    project.addMigration('2_bad', 'BEGIN;\nDELETE FROM t;\nCOMMIT;\nSELECT * FROM nowhere;')
    await expect(project.deploy()).rejects.toThrow(/2_bad\/migration.sql:4 failed: .*nowhere/)
    expect(await project.query('SELECT a FROM t')).toHaveLength(1)
    project.addMigration('2_bad', 'ROLLBACK;\nDELETE FROM t;')
    await expect(project.deploy()).rejects.toThrow('migration.sql:1 has `ROLLBACK`')
    project.addMigration('2_bad', 'DELETE FROM t;\nVACUUM;')
    expect(await project.deploy()).toEqual({ applied: ['2_bad'] })
    expect(await project.query('SELECT a FROM t')).toEqual([])
  })

  test('processes that start together apply each migration once', async () => {
    const project = await createMigrationProject(provider)
    project.addMigration('00_init', 'CREATE TABLE t (n INTEGER);')
    const slow =
      'WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < 50000) SELECT max(n) FROM c'
    for (let n = 10; n < 20; n++) project.addMigration(`${n}_row`, `INSERT INTO t ${slow};`)
    const results = await Promise.all([1, 2, 3].map(() => deployElsewhere(project).exited))
    expect(results.map(({ stderr }) => stderr)).toEqual(['', '', ''])
    expect(results.flatMap(({ stdout }) => JSON.parse(stdout).applied as string[]).sort()).toEqual(
      project.names(),
    )
    expect(await project.query('SELECT n FROM t')).toHaveLength(10)
  })

  test('kill -9 in the middle leaves the data as it was, and the lock free', async () => {
    const project = await createMigrationProject(provider)
    project.addMigration('1_init', INIT)
    await project.deploy()
    const endless =
      provider === 'postgresql'
        ? 'SELECT pg_sleep(600)'
        : `CREATE TABLE big AS SELECT randomblob(9000000);
           CREATE TABLE never AS WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n FROM c) SELECT count(*) FROM c`
    project.addMigration('2_slow', `DELETE FROM t;\n${endless};`)
    const running = deployElsewhere(project)
    const wal = join(project.root, '.data/app.db-wal')
    const sleepers = `SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'`
    await expect
      .poll(async () =>
        provider === 'sqlite'
          ? existsSync(wal) && statSync(wal).size > 1e6
          : (await project.query(sleepers)).length > 0,
      )
      .toBe(true)
    await running.stop('SIGKILL')
    project.addMigration('2_slow', 'SELECT 1;')
    expect(await project.deploy()).toEqual({ applied: ['2_slow'] })
    expect(await project.query('SELECT a FROM t')).toHaveLength(1)
  })

  test("stops at a migration that Prisma's CLI left unfinished, and says how to go on", async () => {
    const project = await createMigrationProject(provider)
    project.addMigration('1_init', 'SELECT 1;')
    await project.deploy()
    await project.run('UPDATE _prisma_migrations SET finished_at = NULL')
    const message = await project.deploy().catch((error) => error.message)
    await project.run(/UPDATE .* rolled_back_at .*/.exec(message)![0])
    expect(await project.deploy()).toEqual({ applied: ['1_init'] })
  })
})

test('names a missing file, and migrations for the other database', async () => {
  const project = await createMigrationProject('sqlite')
  project.write('migrations/1_init/snapshot.json', '{}')
  await expect(project.deploy()).rejects.toThrow('migrations/1_init/migration.sql is missing')
  project.write('migrations/migration_lock.toml', 'provider = "postgresql"')
  await expect(project.deploy()).rejects.toThrow('written for postgresql')
})
