import pg from 'pg'
import { createTestDatabase } from 'test-support/database'
import { expect } from 'vitest'
import type { Database } from '../src/index.js'
import { quietLog } from './blog.js'

const models = `
model Reading {
  id      Int        @id @default(autoincrement())
  plain   DateTime?
  zoned   DateTime?  @db.Timestamptz(3)
  day     DateTime?  @db.Date
  clock   DateTime?  @db.Timetz(3)
  moments DateTime[] @db.Timestamptz(3)
  stamped DateTime   @default(dbgenerated("CURRENT_TIMESTAMP"))
  ratio   Float?
  bytes   Bytes?
  cash    Decimal?   @db.Money
  note    String?
  extra   Json?
}
model Device {
  id    String @id @db.Uuid
  code  String @unique @db.Char(8)
  name  String @unique
}`

const settings = [
  `TimeZone = 'America/New_York'`,
  `DateStyle = 'SQL, DMY'`,
  `IntervalStyle = 'sql_standard'`,
  `bytea_output = 'escape'`,
  `extra_float_digits = -3`,
  `array_nulls = off`,
]

/** Runs SQL as another program would, on a connection of its own with the server's settings. */
export async function runDirectly(url: string, sql: string) {
  const client = new pg.Client({ connectionString: url })
  await client.connect()
  return (await client.query(sql).finally(() => client.end())).rows
}

/** A database in which every setting that shapes a value is unusual. Open it anew to meet them. */
export async function createOddDatabase() {
  const store = await createTestDatabase('postgresql', models, quietLog)
  const name = new URL(store.url).pathname.slice(1)
  await runDirectly(store.url, settings.map((it) => `ALTER DATABASE ${name} SET ${it}`).join(';'))
  return store
}

/** Writes and reads a value of each kind, and checks what was stored without Prisma. */
export async function expectExactValues({ client }: Database<any>, directUrl: string) {
  const noon = new Date('2026-01-02T12:00:00.123Z')
  const data = {
    plain: noon,
    zoned: noon,
    day: new Date('2026-01-02'),
    clock: new Date('1970-01-01T12:00:00Z'),
    moments: [noon],
    ratio: 0.1 + 0.2,
    bytes: new Uint8Array([0, 92, 255]),
  }
  const { id, stamped, ...created } = await client.reading.create({ data })
  expect(created).toMatchObject(data)
  expect(Math.abs(stamped - Date.now())).toBeLessThan(600_000)
  expect(await client.reading.findFirst({ where: { id, zoned: noon } })).toMatchObject(data)
  expect(await client.$queryRaw`SELECT ratio FROM "Reading" WHERE id = ${id}`).toEqual([
    { ratio: data.ratio },
  ])
  const [raw] = await client.$queryRaw`SELECT now(), 0.1::float8 + 0.2 AS ratio,
    interval '1 day 2 hours'::text AS span, 'a'::bytea::text AS bytes, '{NULL}'::text[] AS list`
  expect(raw).toMatchObject({
    ratio: data.ratio,
    span: '1 day 02:00:00',
    bytes: '\\x61',
    list: [null],
  })
  expect(Math.abs(raw.now - Date.now())).toBeLessThan(600_000)

  const seconds = (column: string) => `extract(epoch FROM ${column})::numeric(20, 3)`
  const [stored] = await runDirectly(
    directUrl,
    `SELECT ARRAY[${['plain', 'zoned', 'moments[1]', 'clock'].map(seconds).join()}]::text AS all
      FROM "Reading" WHERE id = ${id}`,
  )
  expect(stored.all).toBe('{1767355200.123,1767355200.123,1767355200.123,43200.000}')
}
