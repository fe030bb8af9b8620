import { readFile } from 'node:fs/promises'
import { PrismaPg } from '@prisma/adapter-pg'
import fc from 'fast-check'
import pg from 'pg'
import type { TestDatabase } from 'test-support/database'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { quietLog } from '../../test/blog.js'
import { createOddDatabase, expectExactValues, runDirectly } from '../../test/odd-settings.js'
import { openDatabase, type Database } from '../index.js'
import { createAdapter } from './adapter.js'

let store: TestDatabase
let database: Database<any>
let db: any
beforeAll(async () => {
  store = await createOddDatabase()
  database = await openDatabase<any>({ ...store, log: quietLog })
  db = database.client
})
afterAll(() => Promise.all([database.close(), store.close()]))

test('no setting of the server changes a value', async () => {
  await expectExactValues(database, store.url)
  await database.transaction(() => db.reading.count(), { isolationLevel: 'Serializable' })
})

test('nor on connections whose settings cannot be changed, as behind a pooler', async () => {
  const pool = new pg.Pool({ connectionString: store.url, max: 1 })
  onTestFinished(() => pool.end())
  const client = new store.PrismaClient({ adapter: createAdapter(pool, undefined) })
  await expectExactValues({ ...database, client }, store.url)
  const sum = (tx: any) => tx.$queryRaw`SELECT 0.1::float8 + 0.2 AS sum`
  expect(await client.$transaction(sum, { isolationLevel: 'Serializable' })).toEqual([
    { sum: 0.1 + 0.2 },
  ])
  expect(await client.$executeRaw`UPDATE "Reading" SET note = ${'x'} WHERE id = 1`).toBe(1)
  await client.$executeRaw`VACUUM "Reading"`
  await expect(client.$queryRaw`SELECT 1 / ${0}::int`).rejects.toThrow('division by zero')
  expect((await pool.query('SHOW TimeZone')).rows).toEqual([{ TimeZone: 'America/New_York' }])
})

test('a transaction may choose its own time zone, and still reads the same moments', async () => {
  const moments = [new Date('1850-06-01T12:00:00Z'), new Date('2026-06-01T12:00:00Z')]
  const row = await database.transaction(async () => {
    await db.$executeRaw`SET LOCAL TimeZone = 'Asia/Kolkata'`
    return db.reading.create({ data: { zoned: moments[0], moments } })
  })
  expect(row).toMatchObject({ zoned: moments[0], moments })
  expect(await db.reading.findUnique({ where: { id: row.id } })).toMatchObject({ moments })
})

test('a date of any year that PostgreSQL holds comes back as it went in', async () => {
  const examples = ['+020250-03-04', '0050-03-04', '0000-02-29', '-000044-03-15', 8.64e15, -8.64e15]
  const dates = [
    ...examples.map((it) => new Date(it)),
    ...fc.sample(fc.date({ min: new Date('-004000-01-01'), noInvalidDate: true }), 30),
  ]
  for (const date of dates) {
    const day = new Date(Math.floor(date.getTime() / 86_400_000) * 86_400_000)
    const data = { plain: date, zoned: date, day }
    const { id } = await db.reading.create({ data })
    expect(await db.reading.findFirst({ where: { id, plain: date } })).toMatchObject(data)
    expect(await db.$queryRaw`SELECT ARRAY[zoned], day FROM "Reading" WHERE id = ${id}`).toEqual([
      { array: [date], day },
    ])
  }
  const tooEarly = db.reading.create({ data: { plain: new Date('-005000-01-01') } })
  await expect(tooEarly).rejects.toThrow('timestamp out of range')
})

test('money keeps its sign and its thousands', async () => {
  expect(String((await db.reading.create({ data: { cash: '-1234.5' } })).cash)).toBe('-1234.5')
})

test('calls made at once find what each finds alone', async () => {
  const ids = [crypto.randomUUID(), crypto.randomUUID()]
  await runDirectly(
    store.url,
    'CREATE EXTENSION citext; ALTER TABLE "Device" ALTER name TYPE citext',
  )
  await db.device.createMany({
    data: ids.map((id, i) => ({ id, code: `c${i}`, name: `Name${i}` })),
  })
  const lookups = [
    [...ids, crypto.randomUUID()].map((id) => ({ id: id.toUpperCase() })),
    ['c0', 'c1', 'c2'].map((code) => ({ code })),
    ['NAME0', 'Name1', 'name2'].map((name) => ({ name })),
  ]
  const expected = [...ids.map((id) => ({ id })), null]
  for (const wheres of lookups) {
    const calls = (method = 'findUnique') =>
      wheres.map((where) => db.device[method]({ where, select: { id: true } }))
    expect(await Promise.all(calls())).toEqual(expected)
    expect(await db.$transaction(calls())).toEqual(expected)
    expect(await database.transaction(() => Promise.all(calls()))).toEqual(expected)
    expect(await Promise.allSettled(calls('findUniqueOrThrow'))).toMatchObject([
      { value: expected[0] },
      { value: expected[1] },
      { reason: { code: 'P2025' } },
    ])
  }
})

test('the upgrade notes repair the moments that release 1 stored', async () => {
  const options = '-c DateStyle=ISO'
  const adapter = new PrismaPg({ connectionString: store.url, options })
  const release1 = new store.PrismaClient({ adapter })
  onTestFinished(() => release1.$disconnect())
  const [winter, summer] = [new Date('2026-01-15T12:00:00Z'), new Date('2026-07-15T12:00:00Z')]
  await db.reading.deleteMany()
  await release1.reading.createMany({ data: [{ zoned: winter }, { zoned: summer }] })
  const stored = async () =>
    (await db.reading.findMany({ orderBy: { id: 'asc' } })).map((row: any) => row.zoned)
  expect((await stored())[0]).toEqual(new Date('2026-01-15T17:00:00Z'))

  const notes = await readFile(new URL('../../../../docs/upgrading.md', import.meta.url), 'utf8')
  const sqlWith = (words: string) =>
    [...notes.matchAll(/```sql\n([^`]*)/g)].find(([, sql]) => sql!.includes(words))![1]!
  const [find, repair] = [sqlWith('timestamptz'), sqlWith('AT TIME ZONE')]
  expect(await runDirectly(store.url, find)).toContainEqual({
    zone: 'America/New_York',
    table_name: 'Reading',
    column_name: 'zoned',
  })
  await runDirectly(store.url, repair.replace('Order', 'Reading').replaceAll('paidAt', 'zoned'))
  expect(await stored()).toEqual([winter, summer])
})
