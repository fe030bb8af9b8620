import { readSchema } from '@app/db'
import { expect, test } from 'vitest'
import { definePlugin } from './define-plugin.js'
import { checkModels, missingBlocks } from './models.js'

const schemaOf = (models: string) =>
  readSchema(`datasource db {\n  provider = "sqlite"\n}\n${models}`)
const plugin = (name: string, models: any, more = {}) =>
  definePlugin({ name, models, ...more })['~plugin']
const problemsOf = (models: string, schema: string) => {
  const one = plugin('shop', models)
  return checkModels(one, [one], schemaOf(schema)).map(({ message, fix }) => `${message}\n${fix}`)
}

const auth = plugin('auth', undefined, { user: { entity: 'Member', privateFields: [] } })
const teams = plugin(
  'teams',
  ({ user }: any) => `
    // model Commented { id Int @id }
    model Seat {
      id     Int    @id
      /// Holds a } or two
      extra  String @default("{ \\"url\\": \\"https://a\\" }") // and one more }
      userId ${user.idType}
    }
    model ${user.entity} { seats Seat[] }
    enum Role {
      OWNER
      GUEST
    }`,
)

test('new blocks come whole, and existing ones get only what they lack', () => {
  const schema = schemaOf('model Member {\n id String @id\n}\nenum Role {\n OWNER\n}')
  expect(missingBlocks([auth, teams], schema)).toEqual([
    {
      plugin: 'teams',
      keyword: 'model',
      name: 'Seat',
      isNew: true,
      lines: [
        'id     Int    @id',
        'extra  String @default("{ \\"url\\": \\"https://a\\" }")',
        'userId String',
      ],
    },
    { plugin: 'teams', keyword: 'model', name: 'Member', isNew: false, lines: ['seats Seat[]'] },
    { plugin: 'teams', keyword: 'enum', name: 'Role', isNew: false, lines: ['GUEST'] },
  ])
})

test('what two plugins need of one model is merged', () => {
  const first = plugin('a', 'model User {\n id Int @id\n name String?\n}')
  const second = plugin('b', 'model User {\n name   String?\n plan String?\n}')
  expect(missingBlocks([first, second], schemaOf(''))).toMatchObject([
    { name: 'User', isNew: true, lines: ['id Int @id', 'name String?', 'plan String?'] },
  ])
})

test('a unique key is required, and an index comes only with a new field', () => {
  const needs = plugin(
    'a',
    'model A {\n x Int\n y Int\n z Int?\n @@unique([x, y])\n @@index([x])\n @@index([z(sort: Desc)])\n}',
  )
  const linesFor = (more: string) =>
    missingBlocks([needs], schemaOf(`model A {\n id Int @id\n x Int\n y Int\n${more}}`))[0]?.lines
  expect(linesFor('')).toEqual(['z Int?', '@@unique([x, y])', '@@index([z(sort: Desc)])'])
  expect(linesFor(' z Int?\n @@unique([x, y], name: "pair")\n')).toBeUndefined()
})

test.each([
  ['n Int', 'n String', 'to be of type Int (schema.prisma:6)'],
  ['n Int @unique', 'n Int', 'to be unique'],
  ['n Int?', 'n Int', 'to be optional'],
  ['n Int @default(0)', 'n Int', 'to have a default'],
  [
    'n Int',
    'm Int',
    'needs more in the model A (schema.prisma:4).\nRun `app add models`, or add:\n  n Int',
  ],
])('`%s` is not met by `%s`', (wanted, present, expected) => {
  expect(problemsOf(`model A { ${wanted} }`, `model A {\n id Int @id\n ${present}\n}`)).toEqual([
    expect.stringContaining(expected),
  ])
})

test('the app may rename columns, and add fields of its own', () => {
  const schema = 'model A {\n id Int @id\n n String @map("en") @default("")\n own Int?\n}'
  expect(problemsOf('model A {\n id Int @id\n n String @default("@unique")\n}', schema)).toEqual([])
})

test('text that is no block is refused, not skipped', () => {
  expect(problemsOf('modle A {\n id Int @id\n}', '')).toEqual([
    expect.stringContaining('`modle A` is neither a model nor an enum'),
  ])
  expect(problemsOf('plan String', '')).toEqual([expect.stringContaining('It holds no block')])
})

test('two plugins cannot both bring a model', () => {
  const both = ['a', 'b'].map((name) => plugin(name, 'model Plan { id Int @id }'))
  expect(checkModels(both[1]!, both, schemaOf(''))).toMatchObject([
    { message: 'The plugins `a` and `b` both bring the model Plan.' },
  ])
})
