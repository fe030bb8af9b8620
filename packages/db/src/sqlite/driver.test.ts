import { writeFile } from 'node:fs/promises'
import Sqlite from 'libsql'
import type { TestDatabase } from 'test-support/database'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { createBlog, quietLog } from '../../test/blog.js'
import { openDatabase } from '../index.js'

let blog: TestDatabase
beforeAll(async () => void (blog = await createBlog('sqlite')))
afterAll(() => blog.close())

async function open(url: string, log = quietLog) {
  const database = await openDatabase<any>({ ...blog, url, log })
  onTestFinished(database.close)
  return database
}

test('makes the file and its folder, in WAL mode with foreign keys on', async () => {
  const { untrackedSql } = await open(`${blog.url}-Team's 50%25/new.db`)
  expect(await untrackedSql('PRAGMA journal_mode')).toEqual([{ journal_mode: 'wal' }])
  expect(await untrackedSql('PRAGMA foreign_keys')).toEqual([{ foreign_keys: 1 }])
})

test('names a file that is no database', async () => {
  await writeFile(`${blog.url.slice(5)}.txt`, 'Not a database. '.repeat(100))
  await expect(open(`${blog.url}.txt`)).rejects.toThrow(
    /Cannot open the SQLite database .*app\.db\.txt/,
  )
})

test('dates from older Prisma, CURRENT_TIMESTAMP and Prisma 7 read, compare and sort with new ones', async () => {
  const file = new Sqlite(blog.url.slice(5))
  file.exec(`INSERT INTO events (label, happened_at) VALUES
    ('integer', 1696161600123), ('timestamp', '2021-03-04 05:06:07'), ('iso', '2022-01-02T03:04:05.678+00:00')`)
  file.close()
  const info = vi.fn()
  const { client, untrackedSql } = await open(blog.url, { ...quietLog, info })
  await client.event.create({ data: { label: 'new', at: new Date('2022-06-01T00:00:00Z') } })

  const rows = await client.event.findMany({ orderBy: { at: 'asc' } })
  expect(rows.map(({ label, at }: any) => `${label} ${at.toISOString()}`)).toEqual([
    'timestamp 2021-03-04T05:06:07.000Z',
    'iso 2022-01-02T03:04:05.678Z',
    'new 2022-06-01T00:00:00.000Z',
    'integer 2023-10-01T12:00:00.123Z',
  ])
  for (const [index, { at }] of rows.entries()) {
    expect(await client.event.count({ where: { at } })).toBe(1)
    expect(await client.event.count({ where: { at: { lt: at } } })).toBe(index)
  }
  expect(
    await untrackedSql(`SELECT quote(happened_at) AS stored FROM events WHERE label = 'new'`),
  ).toEqual([{ stored: '1654041600000' }])
  expect(info.mock.calls).toEqual([
    ['Converted the dates in events.happened_at from text to milliseconds.'],
  ])
})

test('leaves a text column alone while only the schema calls it a date', async () => {
  const url = `${blog.url}-text.db`
  const file = new Sqlite(url.slice(5))
  file.exec(`CREATE TABLE events (happened_at TEXT); INSERT INTO events VALUES ('2021-03-04')`)
  file.close()
  const { untrackedSql } = await open(url)
  expect(await untrackedSql('SELECT * FROM events')).toEqual([{ happened_at: '2021-03-04' }])
})

test('converting dates is no update to a trigger', async () => {
  const url = `${blog.url}-triggers.db`
  const file = new Sqlite(url.slice(5))
  file.exec(`CREATE TABLE events (label TEXT, happened_at DATETIME);
    INSERT INTO events VALUES ('new', '1970-01-01 00:00:01');
    CREATE TRIGGER mark AFTER UPDATE OF happened_at ON events BEGIN UPDATE events SET label = 'edited'; END`)
  file.close()
  const { untrackedSql } = await open(url)
  const read = () => untrackedSql('SELECT label, quote(happened_at) AS at FROM events')
  expect(await read()).toEqual([{ label: 'new', at: '1000' }])
  await untrackedSql('UPDATE events SET happened_at = 2000')
  expect(await read()).toEqual([{ label: 'edited', at: '2000' }])
})

test('dates that a migration fills in are converted without a restart', async () => {
  const file = new Sqlite(blog.url.slice(5), { timeout: 5000 })
  file.exec(`BEGIN; INSERT INTO events (label) VALUES ('filled'); CREATE TABLE added (id); COMMIT`)
  file.close()
  const where = { label: 'filled', at: { lte: new Date() } }
  await expect.poll(() => blog.database.client.event.count({ where })).toBe(1)
})

test("waits for another connection's lock without blocking, and then commits as usual", async () => {
  const other = await open(blog.url)
  let waiting!: Promise<unknown>
  await other.transaction(async () => {
    waiting = blog.database.client.tag.create({ data: { name: 'waited' } }).then()
    await new Promise((resolve) => setTimeout(resolve, 50))
    expect(await blog.database.client.tag.count()).toBe(0)
  })
  await waiting
  await blog.database.transaction(() => blog.database.client.tag.create({ data: { name: 'next' } }))
  expect(await other.client.tag.count()).toBe(2)
})

test('follows a migration made while it is open', async () => {
  const { untrackedSql } = await open(`${blog.url}-migrated.db`)
  await untrackedSql('CREATE TABLE t (a TEXT)')
  await untrackedSql("INSERT INTO t VALUES ('x')")
  expect(await untrackedSql('SELECT * FROM t')).toEqual([{ a: 'x' }])
  await untrackedSql("ALTER TABLE t ADD b TEXT DEFAULT 'y'")
  expect(await untrackedSql('SELECT * FROM t')).toEqual([{ a: 'x', b: 'y' }])
  await untrackedSql('DROP TABLE t')
  await expect(untrackedSql('SELECT * FROM t')).rejects.toThrow('no such table')
})

test('a statement that fails while it runs is an error, and the next one works', async () => {
  const { untrackedSql } = blog.database
  await expect(untrackedSql('SELECT json(?) AS value', ['{'])).rejects.toThrow('malformed JSON')
  expect(await untrackedSql('SELECT json(?) AS value', ['1'])).toEqual([{ value: '1' }])
})
