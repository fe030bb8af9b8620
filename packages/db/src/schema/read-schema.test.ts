import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readSchema } from './read-schema.js'

const datasource = 'datasource db {\n  provider = "postgres"\n}\n'
const text = `${datasource}
/// model Ghost { id Int @id }
model User {
  id     Int      @id @default(autoincrement()) @map("user_id")
  site   String?  @default("https://example.com/} @unique \\" //") // @id
  role   Role     @default(ADMIN)
  seenAt DateTime @updatedAt @db.Timestamptz(3)
  shape  Unsupported("polygon")?
  legacy Int      @ignore
  posts  Post[]   @relation("wrote")
  @@map(name: "users")
}
/* model Gone {
} */
model Post {
  author   User   @relation("wrote", fields: [authorId], references: [id])
  authorId Int
  editor   User?  @relation(name: "edited", references: [id], fields: [editorId])
  owner    User?  @relation(fields: [a, b], references: [c, d], onDelete: Cascade)
  slug     String
  tags     Tag[]
  @@id([authorId, slug(sort: Desc)], map: "pk")
  @@unique(name: "bySlug", fields: [slug])
}
model Tag {
  posts Post[]
}
model Hidden {
  id Int @id
  @@ignore
}
view Totals {
  count Int
}
enum Role {
  ADMIN @map("admin")
  MEMBER
  @@map("roles")
}`

const schema = readSchema(text)
const field = (model: number, name: string) =>
  schema.models[model]!.fields.find((it) => it.name === name)

test('reads models, views and enums, without what is ignored or commented out', () => {
  expect(schema).toMatchObject({
    provider: 'postgresql',
    models: [
      { name: 'User', table: 'users', line: 6, isView: false },
      { name: 'Post', table: 'Post', line: 18 },
      { name: 'Tag' },
      { name: 'Totals', isView: true },
    ],
    enums: [{ name: 'Role', values: ['ADMIN', 'MEMBER'] }],
  })
  expect(field(0, 'legacy')).toBeUndefined()
})

test('reads fields, whatever their strings and comments say', () => {
  expect(field(0, 'id')).toMatchObject({ column: 'user_id', isId: true, hasDefault: true, line: 7 })
  expect(field(0, 'site')).toMatchObject({ isId: false, isUnique: false, isRequired: false })
  expect(field(0, 'role')).toMatchObject({ kind: 'enum', type: 'Role' })
  expect(field(0, 'seenAt')).toMatchObject({ kind: 'scalar', hasDefault: true })
  expect(field(0, 'shape')).toMatchObject({ type: 'Unsupported', isRequired: false })
  expect(field(0, 'posts')).toMatchObject({ kind: 'relation', isList: true, relationName: 'wrote' })
})

test("reads keys, with Prisma's default for onDelete", () => {
  expect(['author', 'editor', 'owner', 'tags'].map((name) => field(1, name)!.foreignKey)).toEqual([
    { fields: ['authorId'], references: ['id'], onDelete: 'Restrict' },
    { fields: ['editorId'], references: ['id'], onDelete: 'SetNull' },
    { fields: ['a', 'b'], references: ['c', 'd'], onDelete: 'Cascade' },
    undefined,
  ])
  expect(schema.models[1]!.compoundKeys).toEqual([
    { name: 'authorId_slug', fields: ['authorId', 'slug'] },
    { name: 'bySlug', fields: ['slug'] },
  ])
  expect(field(1, 'slug')).toMatchObject({ isUnique: true, isId: false })
})

test('a BOM and CRLF change nothing', () => {
  expect(readSchema(`\uFEFF${text.replaceAll('\n', '\r\n')}`)).toEqual(schema)
})

test.each([
  ['model A {\n}', 'names no database'],
  [
    'datasource db {\n provider = "mysql"\n}',
    'schema.prisma:2. The provider "mysql" is not supported',
  ],
  [`${datasource}model A {\n id Int\nmodel B {\n}`, 'schema.prisma:4. The model A is not closed'],
  [`${datasource}model A {\n id Int @default(now()\n}`, 'schema.prisma:5. A bracket is not closed'],
  [`${datasource}model A {\n id String @map("a)\n}`, 'schema.prisma:5. A string is not closed'],
  [`${datasource}model A {\n id\n}`, 'schema.prisma:5. The field id has no type'],
])('says where a schema is broken (%#)', (broken, message) => {
  expect(() => readSchema(broken)).toThrow(message)
})

test('a printed model reads back the same, however it is spaced and commented', () => {
  const fields = fc.record({
    name: fc.stringMatching(/^[a-z][a-zA-Z0-9_]{0,8}$/),
    column: fc.string({ unit: 'grapheme' }),
    type: fc.constantFrom('Int', 'String', 'DateTime'),
    isRequired: fc.boolean(),
    isUnique: fc.boolean(),
  })
  const gaps = fc.constantFrom(' ', '\t  ', ' /* } " @id */ ')
  fc.assert(
    fc.property(fc.array(fields), gaps, fc.string(), (wanted, gap, comment) => {
      const lines = wanted.map(({ name, column, type, isRequired, isUnique }) =>
        [
          name,
          type + (isRequired ? '' : '?'),
          isUnique ? '@unique' : '',
          `@map(${JSON.stringify(column)})`,
          `//${comment}`,
        ].join(gap),
      )
      const { models } = readSchema(`${datasource}model${gap}A${gap}{\n${lines.join('\n')}\n}`)
      expect(models[0]!.fields).toMatchObject(
        wanted.map((it, i) => ({ ...it, isId: false, line: 5 + i })),
      )
    }),
  )
})

test('a damaged schema is read or refused in our own words, never with a crash', () => {
  const junk = fc.string({ unit: fc.constantFrom(...'{}()[]"@/*\\:,\n a'.split('')), maxLength: 4 })
  fc.assert(
    fc.property(fc.nat(text.length), fc.nat(20), junk, (at, cut, inserted) => {
      let outcome = 'read'
      try {
        readSchema(text.slice(0, at) + inserted + text.slice(at + cut))
      } catch (error) {
        outcome = (error as Error).message
      }
      expect(outcome).toMatch(/^read$|schema\.prisma/)
    }),
    { numRuns: 500 },
  )
})

test('reads native types, notes on models, partial keys and the relation mode', () => {
  const schema = readSchema(`datasource pg {
    provider     = "postgresql"
    relationMode = "prisma"
  }
  /// First
  /// Second
  model A {
    /// Of a field
    id   String @id @pg.Uuid
    name String

    @@unique([name], where: { name: { not: "" }, id: { not: "" } })
  }
  model B {
    id Int @id
  }`)
  expect(schema).toMatchObject({
    relationMode: 'prisma',
    models: [
      {
        documentation: 'First\nSecond',
        hasPartialUnique: true,
        fields: [{ nativeType: 'Uuid' }, {}],
      },
      {},
    ],
  })
  expect(Object.keys(schema.models[1]!)).not.toContain('documentation')
})
