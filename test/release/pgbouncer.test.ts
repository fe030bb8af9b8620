import { cpSync, mkdirSync, writeFileSync } from 'node:fs'
import { chmod, mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { openDatabase } from '@app/db'
import { migrateDeploy, migrationStatus } from '@app/db/migrate'
import { createTestDatabase, type TestDatabase } from 'test-support/database'
import { freePort } from 'test-support/http'
import { createPostgresDatabase } from 'test-support/postgres'
import { startProcess } from 'test-support/process'
import { findProgram } from 'test-support/programs'
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { startProxy } from '../../packages/db/test/tcp-proxy.js'

let dir: string
let db: TestDatabase
let bouncer: ReturnType<typeof startProcess>
let port: number

beforeAll(async () => {
  db = await createTestDatabase('postgresql', 'model Tag {\n  name String @id\n}')
  dir = await mkdtemp(join(tmpdir(), 'app-pgbouncer-'))
  await chmod(dir, 0o755)
  port = await freePort()
  const server = new URL(db.url)
  const address = `host=${server.hostname} port=${server.port}`
  writeFileSync(join(dir, 'users.txt'), `"${server.username}" "${server.password}"\n`)
  writeFileSync(
    join(dir, 'pgbouncer.ini'),
    `[databases]
by_session = ${address} dbname=${server.pathname.slice(1)} pool_mode=session pool_size=20
* = ${address}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users.txt
pool_mode = transaction
default_pool_size = 4
`,
  )
  const user = process.getuid?.() === 0 ? ['-u', 'nobody'] : []
  bouncer = startProcess(findProgram('pgbouncer'), [...user, 'pgbouncer.ini'], { cwd: dir })
  await bouncer.waitFor(/process up/)
})

afterEach(() => void vi.unstubAllEnvs())
afterAll(async () => {
  await bouncer.stop('SIGKILL')
  await db.close()
  await rm(dir, { recursive: true, force: true })
})

const pooled = (url: string) => Object.assign(new URL(url), { port }).href

async function open(url: string) {
  const warn = vi.fn()
  const database = await openDatabase<any>({ ...db, url, log: { info() {}, error() {}, warn } })
  onTestFinished(database.close)
  const heard: unknown[] = []
  database.changes.subscribe((changes) => heard.push(...changes.map(({ id }) => id)))
  return { database, heard, warnings: () => warn.mock.calls.map(([message]) => message) }
}

function migrationsWith(...scripts: string[]) {
  const folder = join(dir, crypto.randomUUID())
  cpSync(db.migrationsDir, folder, { recursive: true })
  scripts.forEach((sql, n) => {
    mkdirSync(join(folder, `${n + 1}_step`))
    writeFileSync(join(folder, `${n + 1}_step`, 'migration.sql'), sql)
  })
  return folder
}

test('transaction mode is detected and named, and calls still work', async () => {
  const { database, warnings } = await open(pooled(db.url))
  expect(database.changes.isLive()).toBe(false)
  expect(warnings()).toEqual([expect.stringMatching(/pooler in transaction mode.*Set DIRECT_URL/)])
  await database.transaction(() => database.client.tag.create({ data: { name: 'pooled' } }))
  expect([await database.client.tag.count(), await database.ping()]).toEqual([1, true])
})

test.each(['DIRECT_URL', 'session mode'])('notices arrive with %s', async (way) => {
  const url = way === 'DIRECT_URL' ? pooled(db.url) : new URL('/by_session', pooled(db.url)).href
  vi.stubEnv('DATABASE_URL', url)
  if (way === 'DIRECT_URL') vi.stubEnv('DIRECT_URL', db.url)
  const [a, b] = [await open(url), await open(url)]
  expect([b.database.changes.isLive(), b.warnings()]).toEqual([true, []])
  await a.database.client.tag.create({ data: { name: way } })
  await expect.poll(() => b.heard).toEqual([way])
})

test('a DIRECT_URL of another database is neither migrated nor trusted', async () => {
  const url = pooled(db.url)
  vi.stubEnv('DATABASE_URL', url)
  vi.stubEnv('DIRECT_URL', await createPostgresDatabase())
  await expect(migrateDeploy({ url, dir: db.migrationsDir })).rejects.toThrow('another database')
  const { database, warnings } = await open(url)
  expect(database.changes.isLive()).toBe(false)
  expect(warnings()).toEqual([expect.stringContaining('DIRECT_URL must name the same database')])
})

test.each([false, true])(
  'migrations apply once and leak no lock (DIRECT_URL: %s)',
  async (isDirect) => {
    const direct = await createPostgresDatabase()
    const url = pooled(direct)
    vi.stubEnv('DATABASE_URL', url)
    if (isDirect) vi.stubEnv('DIRECT_URL', direct)
    const folder = migrationsWith(
      `SELECT pg_sleep(0.3); INSERT INTO "Tag" VALUES ('once');`,
      'CREATE INDEX CONCURRENTLY by_length ON "Tag" (length(name));',
    )
    const results = await Promise.all([1, 2, 3].map(() => migrateDeploy({ url, dir: folder })))
    expect(results.flatMap(({ applied }) => applied)).toEqual(['0_init', '1_step', '2_step'])
    const locks = `SELECT 1 FROM pg_locks JOIN pg_database ON pg_database.oid = database
    WHERE locktype = 'advisory' AND datname = $1`
    const name = new URL(direct).pathname.slice(1)
    await expect.poll(() => db.database.untrackedSql(locks, [name])).toEqual([])
  },
)

test('?schema= holds for migrations and models, and stays on no backend', async () => {
  const base = pooled(await createPostgresDatabase())
  const url = `${base}?schema=shop`
  await migrateDeploy({ url, dir: db.migrationsDir })
  expect(await migrationStatus({ url: base, dir: db.migrationsDir })).toMatchObject({ applied: [] })
  const { database, warnings } = await open(url)
  await database.client.tag.create({ data: { name: 'in shop' } })
  expect(await database.untrackedSql('SELECT name FROM shop."Tag"')).toEqual([{ name: 'in shop' }])
  expect(warnings()).toContainEqual(expect.stringContaining('raw SQL must name the schema'))
  const concurrent = migrationsWith('CREATE INDEX CONCURRENTLY i ON "Tag" (length(name));')
  await expect(migrateDeploy({ url, dir: concurrent })).rejects.toThrow('Set DIRECT_URL')
})

test('behind the pooler too, a dead connection is closed and a slow query is not', async () => {
  const proxy = await startProxy(pooled(db.url))
  onTestFinished(proxy.close)
  const { database } = await open(proxy.url)
  await database.client.tag.count()
  proxy.cutOpenConnections()
  const dead = expect(database.client.tag.count()).rejects.toThrow('stopped answering')
  const slow = database.postgres!.pool('plugin', { max: 1 }).query('SELECT pg_sleep(12)')
  await dead
  expect((await slow).rowCount).toBe(1)
})
