import fc from 'fast-check'
import { createTestDatabase, providers, type TestDatabase } from 'test-support/database'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { quietLog } from '../../test/blog.js'

const models = (provider: string) => `
enum Size {
  S
  L
}
model Item {
  id      Int     @id
  name    String
  size    Size    @default(S)
  isFlagged Boolean @default(false)
  parts   Part[]
}
model Part {
  id     Int  @id
  item   Item @relation(fields: [itemId], references: [id], onDelete: Cascade)
  itemId Int
}
model Shelf {
  room  Int
  place Int
  boxes Box[]

  @@id([room, place])
}
model Box {
  id    Int   @id
  shelf Shelf @relation(fields: [room, place], references: [room, place], onDelete: Cascade)
  room  Int
  place Int
}
model Sample {
  id     Int       @id
  text   String?
  ratio  Float?
  big    BigInt?
  bytes  Bytes?
  at     DateTime?
  price  Decimal?
  isOpen Boolean?
  extra  Json?
  size   Size?
  ${provider === 'postgresql' ? 'words String[]' : ''}
}`

/** Where Prisma would split a statement, and where the database takes no more parameters. */
const limits = { sqlite: [999, 32_766], postgresql: [32_766, 65_535] }
const range = (length: number, from = 0) => Array.from({ length }, (_, i) => from + i)
const items = range(24).map((id) => ({ id, name: `it's ${id}`, parts: [2 * id, 2 * id + 1] }))
type Item = (typeof items)[number]

/** A list of `length` with the wanted ids spread from end to end, among ids that no row has. */
function spread(wanted: number[], length: number) {
  const list = range(length, 1000)
  wanted.forEach((id, i) => (list[Math.floor((i * (length - 1)) / (wanted.length - 1))] = id))
  return list
}

type Filter = [where: object, admits: (item: Item) => boolean]
const namesOf = (ids: number[]) => ids.map((id) => `it's ${id}`)
// prettier-ignore
const lists: Record<string, (ids: number[], has: (id: number) => boolean) => Filter> = {
  in: (ids, has) => [{ id: { in: ids } }, (it) => has(it.id)],
  notIn: (ids, has) => [{ id: { notIn: ids } }, (it) => !has(it.id)],
  not: (ids, has) => [{ id: { not: { in: ids } } }, (it) => !has(it.id)],
  text: (ids, has) => [{ name: { in: namesOf(ids) } }, (it) => has(it.id)],
  some: (ids, has) => [{ parts: { some: { id: { in: ids } } } }, (it) => it.parts.some(has)],
  every: (ids, has) => [{ parts: { every: { id: { in: ids } } } }, (it) => it.parts.every(has)],
  none: (ids, has) => [{ parts: { none: { id: { in: ids } } } }, (it) => !it.parts.some(has)],
}
// prettier-ignore
const wrappers: Record<string, (filter: Filter) => Filter> = {
  alone: (filter) => filter,
  NOT: ([where, admits]) => [{ NOT: where }, (it) => !admits(it)],
  OR: ([where, admits]) => [{ OR: [where, { id: { lt: 3 } }] }, (it) => admits(it) || it.id < 3],
  AND: ([where, admits]) => [{ AND: [where, { id: { notIn: [4, 5] } }] }, (it) => admits(it) && it.id !== 4 && it.id !== 5],
}

describe.each(providers)('on %s', (provider) => {
  const longest = limits[provider][1]! + 1
  let store: TestDatabase
  let db: any
  beforeAll(async () => {
    store = await createTestDatabase(provider, models(provider), quietLog)
    db = store.database.client
    await refill()
  })
  afterAll(() => store.close())

  async function refill() {
    await db.item.deleteMany()
    await db.item.createMany({ data: items.map(({ id, name }) => ({ id, name })) })
    const parts = items.flatMap((it) => it.parts.map((id) => ({ id, itemId: it.id })))
    await db.part.createMany({ data: parts })
  }
  const idsOf = async (where: object, more = {}) =>
    (await db.item.findMany({ where, orderBy: { id: 'asc' }, ...more })).map((it: Item) => it.id)

  const calls: Record<string, (where: object, ids: number[]) => Promise<void>> = {
    findMany: async (where, ids) => expect(await idsOf(where)).toEqual(ids),
    async page(where, ids) {
      const page = await idsOf(where, { orderBy: { id: 'desc' }, skip: 1, take: 3 })
      expect(page).toEqual(ids.toReversed().slice(1, 4))
    },
    async findFirst(where, ids) {
      expect((await db.item.findFirst({ where, orderBy: { id: 'desc' } }))?.id).toBe(ids.at(-1))
    },
    count: async (where, ids) => expect(await db.item.count({ where })).toBe(ids.length),
    async groupBy(where, ids) {
      const groups = await db.item.groupBy({ by: ['size'], where, _count: true })
      expect(groups).toEqual(ids.length ? [{ size: 'S', _count: ids.length }] : [])
    },
    async updateMany(where, ids) {
      const { count } = await db.item.updateMany({ where, data: { isFlagged: true } })
      expect([count, await idsOf({ isFlagged: true })]).toEqual([ids.length, ids])
      await refill()
    },
    async deleteMany(where, ids) {
      await db.item.deleteMany({ where })
      expect(await idsOf({})).toEqual(range(items.length).filter((id) => !ids.includes(id)))
      await refill()
    },
  }

  test.each([1200, 40_000, 70_000])('deleteMany keeps a list of %i', async (length) => {
    await db.item.deleteMany({ where: { NOT: { id: { in: spread([1, 7, 20], length) } } } })
    expect(await idsOf({})).toEqual([1, 7, 20])
    await refill()
  })

  test.each(limits[provider])('filters of every shape are right around %i values', (limit) => {
    const oneOf = <T>(choices: Record<string, T>) =>
      fc.constantFrom(...Object.keys(choices)).map((name) => [name, choices[name]!] as const)
    const property = fc.asyncProperty(
      fc.integer({ min: limit - 6, max: limit + 6 }),
      fc.shuffledSubarray(range(48), { minLength: 8 }),
      oneOf(lists),
      fc.array(oneOf(wrappers), { minLength: 1, maxLength: 2 }),
      oneOf(calls),
      async (length, wanted, [, list], around, [, call]) => {
        const inner = list(spread(wanted, length), (id) => wanted.includes(id))
        const [where, admits] = around.reduce((filter, [, wrap]) => wrap(filter), inner)
        await call(
          where,
          items.filter(admits).map(({ id }) => id),
        )
      },
    )
    return fc.assert(property, { numRuns: limit < 1000 ? 80 : 14, endOnFailure: true })
  })

  test('two long lists, and lists of enums and of text in any case', async () => {
    const [a, b] = [spread([1, 2, 3], longest), spread([2, 9], longest)]
    expect(await idsOf({ id: { in: a, notIn: b } })).toEqual([1, 3])
    expect(await idsOf({ size: { in: ['L', 'S'] }, id: { in: b } })).toEqual([2, 9])
    if (provider === 'sqlite') return
    const names = namesOf(b).map((name) => name.toUpperCase())
    expect(await idsOf({ name: { in: names, mode: 'insensitive' } })).toEqual([2, 9])
  })

  test('values of every type are stored the same in a long statement', async () => {
    const sample = fc.record({
      text: fc.oneof(
        fc.string({ unit: 'binary' }).filter((text) => !text.includes('\0')),
        fc.constantFrom("'); DROP TABLE x; --", "\\'", '$1 ? $&', '\\', null),
      ),
      ratio: fc.double({ noNaN: true, min: -1e300, max: 1e300 }).map((ratio) => ratio + 0),
      big: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
      bytes: fc.uint8Array(),
      at: fc.date({ min: new Date(0), max: new Date('2100-01-01'), noInvalidDate: true }),
      price: fc.integer().map((cents) => (cents / 100).toFixed(2)),
      isOpen: fc.boolean(),
      extra: fc.record({ note: fc.string() }, { noNullPrototype: true }),
      size: fc.constantFrom('S', 'L', null),
      ...(provider === 'postgresql' && {
        words: fc.array(fc.constantFrom('a"b', '\\', 'NULL', '{,}')),
      }),
    })
    const rows = fc.sample(sample, 200).map((row, id) => ({ ...row, id }))
    const stored = () => db.sample.findMany({ take: rows.length, orderBy: { id: 'asc' } })
    await db.sample.createMany({ data: rows })
    const expected = await stored()
    await db.sample.deleteMany()
    const filler = range(Math.ceil(longest / 10), 1000).map((id) => ({ ...rows[0], id }))
    expect(await db.sample.createMany({ data: [...rows, ...filler] })).toEqual({
      count: rows.length + filler.length,
    })
    expect(await stored()).toEqual(expected)
  })

  test('include follows a compound key from many parents', async () => {
    const shelves = range(Math.ceil(longest / 2)).map((room) => ({ room, place: 1 }))
    await db.shelf.createMany({ data: shelves })
    await db.box.createMany({ data: [shelves[0], shelves.at(-1)].map((it, id) => ({ ...it, id })) })
    const found = await db.shelf.findMany({ include: { boxes: true }, orderBy: { room: 'asc' } })
    expect(found.flatMap((it: any) => it.boxes.map((box: any) => box.id))).toEqual([0, 1])
  })

  test('raw SQL takes a long list, unless its placeholders are in doubt', async () => {
    const list = spread([3, 4], longest)
    const marks = list.map((_, i) => (provider === 'sqlite' ? '?' : `$${i + 1}`)).join()
    const sql = `SELECT id, '? $1' AS note FROM "Item" WHERE id IN (${marks}) ORDER BY id`
    expect(await db.$queryRawUnsafe(sql, ...list)).toEqual(
      [3, 4].map((id) => ({ id, note: '? $1' })),
    )
    const doubtful = `DELETE FROM "Item" WHERE name <> '\\' AND id IN (${marks})`
    await expect(db.$executeRawUnsafe(doubtful, ...list)).rejects.toThrow(
      `This SQL has ${longest} parameters`,
    )
    expect(await db.item.count()).toBe(items.length)
  })
})
