import { createTestDatabase } from 'test-support/database'
import type { Provider } from '../src/index.js'
import { quietLog } from './blog.js'

// A small world with every kind of relation and key, and calls of every shape on it. There are
// few values for each key, so that random calls often meet.

const models = (uuid: string) => `
model User {
  id      Int      @id
  name    String   @unique
  n       Int      @default(0)
  boss    User?    @relation("reports", fields: [bossId], references: [id])
  bossId  Int?
  reports User[]   @relation("reports")
  profile Profile?
  members Member[]
  cards   Card[]
  badges  Badge[]
}
model Profile {
  id     Int   @id
  n      Int   @default(0)
  user   User? @relation(fields: [userId], references: [id])
  userId Int?  @unique
}
model Badge {
  id     Int    @id
  user   User   @relation(fields: [holder], references: [name], onDelete: Cascade)
  holder String
}
model Team {
  id      String   @id ${uuid}
  slug    String   @unique
  n       Int      @default(0)
  members Member[]
  boards  Board[]
}
model Member {
  team   Team   @relation(fields: [teamId], references: [id], onDelete: Cascade)
  teamId String ${uuid}
  user   User   @relation(fields: [userId], references: [id], onDelete: Cascade)
  userId Int
  n      Int    @default(0)
  notes  Note[]

  @@id([teamId, userId])
}
model Note {
  id     BigInt @id
  member Member @relation(fields: [teamId, userId], references: [teamId, userId], onDelete: Cascade)
  teamId String ${uuid}
  userId Int
}
model Board {
  id     Int    @id
  n      Int    @default(0)
  team   Team   @relation(fields: [teamId], references: [id], onDelete: Cascade)
  teamId String ${uuid}
  cards  Card[]
}
model Card {
  id       Int   @id
  n        Int   @default(0)
  board    Board @relation(fields: [boardId], references: [id], onDelete: Cascade)
  boardId  Int
  author   User? @relation(fields: [authorId], references: [id])
  authorId Int?
  tags     Tag[]
}
model Tag {
  name  String @id
  n     Int    @default(0)
  cards Card[]
}
/// @wholeModel
model Ticket {
  id      Int @id
  ownerId Int @unique
  n       Int @default(0)
}`

export function createKanban(provider: Provider) {
  return createTestDatabase(provider, models(provider === 'sqlite' ? '' : '@db.Uuid'), quietLog)
}

export const teamId = (i: number) => `abcdef00-0000-4000-8000-00000000000${i}`
const tagNames = ['red', 'blue', 'grün']

export async function fillKanban(db: any) {
  const three = [1, 2, 3]
  const rows = {
    user: three.map((id) => ({ id, name: `u${id}`, bossId: id > 1 ? id - 1 : null })),
    profile: [1, 2].map((id) => ({ id, userId: id })),
    badge: three.map((id) => ({ id, holder: `u${id}` })),
    team: [1, 2].map((i) => ({ id: teamId(i), slug: `t${i}` })),
    member: three.map((userId) => ({ userId, teamId: teamId(1 + (userId % 2)) })),
    note: three.map((id) => ({ id, userId: id, teamId: teamId(1 + (id % 2)) })),
    board: three.map((id) => ({ id, teamId: teamId(1 + (id % 2)) })),
    card: [1, 2, 3, 4].map((id) => ({ id, boardId: 1 + (id % 3), authorId: id > 3 ? null : id })),
  }
  await db.$transaction(async () => {
    for (const model of ['team', 'user', 'profile', 'tag']) await db[model].deleteMany()
    for (const [model, data] of Object.entries(rows)) await db[model].createMany({ data })
    for (const [i, name] of tagNames.entries()) {
      await db.tag.create({ data: { name, cards: { connect: [{ id: i + 1 }, { id: 4 }] } } })
    }
  })
}

export type Call = [model: string, action: string, args: object]

/** Calls of every shape, with values from `below`, which gives a number below its argument. */
export function listCalls(provider: Provider, below: (limit: number) => number) {
  const of = <T>(...values: T[]) => values[below(values.length)]!
  const id = () => of(1, 2, 3)
  const card = () => 1 + below(6)
  const fresh = () => 4 + below(3)
  const n = () => below(3)
  const name = () => `u${1 + below(4)}`
  const slug = () => `t${id()}`
  const tag = () => of(...tagNames)
  const isPostgres = provider === 'postgresql'
  const team = (text = teamId(of(1, 2))) =>
    isPostgres ? of(text, text.toUpperCase(), text.replaceAll('-', '')) : text
  const member = () => ({ teamId_userId: { teamId: team(), userId: id() } })
  const orderBy = { id: 'asc' }
  const byName = { orderBy: { name: 'asc' } }
  const cards = (where: object, more = {}): Call => [
    'Card',
    'findMany',
    { where, orderBy, ...more },
  ]
  const users = (where: object, more = {}): Call => [
    'User',
    'findMany',
    { where, orderBy, ...more },
  ]
  const one = (model: string, where: object, more = {}): Call => [
    model,
    'findUnique',
    { where, ...more },
  ]
  const update = (model: string, where: object, data: object, more = {}): Call => [
    model,
    'update',
    { where, data, ...more },
  ]
  const bump = { n: { increment: 1 } }

  // prettier-ignore
  const reads: Call[] = [
    cards({ boardId: id() }),
    cards({ authorId: of(1, 2, 3, null) }),
    cards({ id: { in: [card(), card()] } }),
    cards({ boardId: id() + 0.5 }),
    cards({ AND: [{ boardId: { in: [1, id()] } }, { authorId: { equals: id() } }] }),
    cards({ OR: [{ boardId: id() }, { boardId: id() }] }),
    cards({ OR: [{ boardId: id() }, { n: { gt: 0 } }] }),
    cards({ NOT: { boardId: id() } }),
    cards({ boardId: { not: id(), notIn: [id()] }, authorId: undefined }),
    cards({ author: { id: id() } }),
    cards({ author: { isNot: { id: id() } } }),
    cards({ author: { is: { name: name(), n: 0 } } }),
    cards({ board: { team: { members: { some: { userId: id() } } } } }),
    cards({ tags: { some: { name: tag(), n: 0 } } }),
    cards({ boardId: id() }, { cursor: { id: card() }, orderBy: [{ n: 'asc' }, orderBy] }),
    cards({ boardId: { in: [1, 2] } }, { orderBy: [{ author: { n: 'desc' } }, orderBy] }),
    cards({ boardId: id() }, { select: { author: { select: { n: true } } } }),
    cards({ id: card() }, { include: { tags: byName } }),
    cards({ id: of(1, 4) }, { include: { tags: { where: { n: { gt: 0 } }, ...byName } } }),
    cards({ id: card() }, { include: { tags: { take: 1, orderBy: [{ n: 'desc' }, { name: 'asc' }] } } }),
    cards({ id: card() }, { select: { author: { where: { n: { gt: 0 } } } } }),
    ['Card', 'count', { where: { boardId: id() } }],
    ['Card', 'groupBy', { by: ['boardId'], where: { authorId: id() }, _sum: { n: true }, orderBy: { boardId: 'asc' } }],
    ['Card', 'findFirst', { where: { boardId: id() }, orderBy: [{ n: 'desc' }, orderBy] }],
    ['Profile', 'findFirst', { where: { userId: null }, orderBy: { id: 'desc' } }],
    ['Board', 'findFirst', { where: { id: id(), team: { members: { some: { userId: id() } } } }, include: { cards: { orderBy, include: { author: true } } } }],
    ['Board', 'findMany', { where: { teamId: team() }, orderBy, select: { n: true, _count: true } }],
    ['Board', 'findMany', { where: { cards: { every: { authorId: id() } } }, orderBy }],
    ['Board', 'findMany', { where: { id: id(), cards: { none: { authorId: id() } } }, orderBy }],
    ['Note', 'findMany', { where: { userId: id() }, orderBy, include: { member: true } }],
    ['Badge', 'findMany', { where: { holder: name() }, orderBy }],
    ['Team', 'findUniqueOrThrow', { where: { slug: slug() }, include: { boards: { orderBy } } }],
    users({ bossId: id() }),
    users({ profile: null }),
    users({ name: isPostgres ? { equals: 'U_', mode: 'insensitive' } : { startsWith: 'u' } }),
    users({ id: id() }, { include: { profile: true, reports: { orderBy, include: { boss: true } } } }),
    one('User', { name: name() }, { select: { _count: { select: { cards: { where: { boardId: id() } } } } } }),
    one('User', { id: fresh() }),
    one('Profile', { userId: id() }),
    one('Member', member(), { include: { notes: { orderBy } } }),
    one('Team', { id: team() }),
    one('Tag', { name: tag() }, { include: { cards: { orderBy } } }),
  ]

  // prettier-ignore
  const writes: Call[] = [
    ['Card', 'create', { data: { id: fresh(), boardId: id(), authorId: of(1, 2, null) }, select: { n: true } }],
    ['Card', 'create', { data: { id: fresh(), board: { connect: { id: id() } }, tags: { connect: { name: tag() } } } }],
    ['Card', 'createMany', { data: [{ id: 5, boardId: id() }, { id: 6, boardId: id() + 0.5, authorId: id() }] }],
    update('Card', { id: card() }, bump, { omit: { boardId: true } }),
    update('Card', { id: card() }, { boardId: id() }),
    update('Card', { id: card(), boardId: { in: [id(), id()] } }, { boardId: { set: id() } }),
    update('Card', { id: card() }, { id: fresh() }),
    update('Card', { id: card() }, { author: { connect: { name: name() } } }),
    update('Card', { id: card() }, { author: { disconnect: true } }),
    update('Card', { id: card() }, { author: { update: bump } }),
    update('Card', { id: card() }, { tags: { [of('set', 'connect', 'disconnect')]: [{ name: tag() }] } }),
    ['Card', 'updateMany', { where: { authorId: id() }, data: bump }],
    ['Card', 'updateMany', { where: { boardId: id() }, data: { boardId: id() } }],
    ['Card', 'updateMany', { where: { boardId: of(1, 2) }, data: { boardId: { increment: 1 } } }],
    ['Card', 'updateManyAndReturn', { where: { n: n() }, data: { authorId: id() } }],
    ['Card', 'upsert', { where: { id: fresh(), boardId: id() }, create: { id: fresh(), boardId: id() }, update: bump, select: { n: true } }],
    ['Card', 'upsert', { where: { id: card() }, create: { id: fresh(), boardId: id() }, update: { boardId: id() } }],
    ['Card', 'delete', { where: { id: card() }, include: of(undefined, { board: true }) }],
    ['Card', 'deleteMany', { where: { author: { id: id() } } }],
    ['User', 'create', { data: { id: fresh(), name: name(), cards: { connect: { id: card() } } } }],
    update('User', { id: id() }, bump),
    update('User', { id: id() }, { name: 'u4' }),
    update('User', { name: name() }, { id: fresh() }),
    update('User', { id: id() }, { reports: { [of('connect', 'set')]: [{ id: id() }] } }),
    update('User', { id: id() }, { reports: { updateMany: { where: {}, data: bump } } }),
    update('User', { id: id() }, { profile: of<object>({ connect: { id: id() } }, { create: { id: fresh() } }, { disconnect: true }) }),
    ['User', 'delete', { where: { id: id() } }],
    ['Profile', 'create', { data: { id: fresh(), user: { connect: { id: id() } } } }],
    ['Profile', 'create', { data: { id: fresh() } }],
    update('Board', { id: id() }, { cards: of<object>({ create: { id: fresh() } }, { deleteMany: { n: 0 } }) }),
    update('Board', { id: id() }, { teamId: team() }),
    ['Board', 'delete', { where: { id: id() } }],
    ['Member', 'create', { data: { teamId: team(), userId: id() } }],
    update('Member', member(), { user: { connect: { id: id() } } }),
    ['Member', 'updateMany', { where: { teamId: team() }, data: bump }],
    ['Member', 'deleteMany', { where: { userId: id() } }],
    update('Team', { id: team() }, { slug: slug(), ...bump }),
    ['Team', 'updateMany', { where: { id: team() }, data: bump }],
    ['Team', 'delete', { where: { slug: slug() } }],
    update('Tag', { name: tag() }, bump),
    ['Tag', 'delete', { where: { name: tag() } }],
  ]
  return { reads, writes }
}
