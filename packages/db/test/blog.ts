import { createTestDatabase } from 'test-support/database'
import type { Access, Change, Database, Provider } from '../src/index.js'

/** One schema for all of the client's tests, with every kind of relation. */
const models = `
model User {
  id      Int      @id @default(autoincrement())
  name    String   @unique
  posts   Post[]
  profile Profile?
  boss    User?    @relation("reports", fields: [bossId], references: [id])
  bossId  Int?
  reports User[]   @relation("reports")
  badges  Badge[]
}
model Profile {
  id     Int   @id @default(autoincrement())
  user   User? @relation(fields: [userId], references: [id])
  userId Int?  @unique
}
model Badge {
  id     Int    @id @default(autoincrement())
  user   User   @relation(fields: [holder], references: [name], onDelete: Cascade)
  holder String
}
model Post {
  id       Int       @id @default(autoincrement())
  title    String    @default("")
  author   User      @relation(fields: [authorId], references: [id], onDelete: Cascade)
  authorId Int
  comments Comment[]
  tags     Tag[]
}
model Comment {
  id     Int  @id @default(autoincrement())
  post   Post @relation(fields: [postId], references: [id], onDelete: Cascade)
  postId Int
}
model Tag {
  name  String @id
  posts Post[]
}
model Event {
  id     Int      @id @default(autoincrement())
  label  String   @default("")
  count  Int      @default(0)
  at     DateTime @default(now()) @map("happened_at")
  big    BigInt?
  bytes  Bytes?
  price  Decimal?
  ratio  Float?
  isOpen Boolean?
  extra  Json?

  @@map("events")
}`

export const quietLog = { info() {}, warn() {}, error() {} }

export function createBlog(provider: Provider) {
  return createTestDatabase(provider, models, quietLog)
}

export async function emptyBlog({ client }: Database<any>) {
  for (const model of ['user', 'profile', 'tag', 'event']) await client[model].deleteMany()
}

/** What `work` read, wrote and announced. An error that it throws is returned too. */
export async function observe(database: Database, work: () => unknown) {
  const access: Access = { reads: new Set(), writes: new Set() }
  const changes: Change[] = []
  const unsubscribe = database.changes.subscribe((heard) => {
    // Scopes have tests of their own.
    for (const { scope: _, ...change } of heard) changes.push(change)
  })
  let error: unknown
  try {
    await database.track(access, work)
  } catch (thrown) {
    error = thrown
  }
  unsubscribe()
  return { reads: [...access.reads].sort(), writes: [...access.writes].sort(), changes, error }
}
