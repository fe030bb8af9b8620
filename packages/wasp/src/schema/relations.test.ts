import { expect, test } from 'vitest'
import { app, convert, entity } from '../../test/project.js'

const key = 'fields: [shelfId], references: [id]'

test.each([
  ['', `on Shelf @relation(${key})\nshelfId Int`, ['Book Book[]'], undefined],
  [
    '',
    `on Shelf @relation("own", ${key})\nshelfId Int`,
    ['Book Book[] @relation("own")'],
    undefined,
  ],
  ['books Book[]', '', undefined, [`Shelf Shelf? @relation(${key})`, 'shelfId Int?']],
  ['books Book[]', 'shelfId Int', undefined, ['shelfId Int', `Shelf Shelf? @relation(${key})`]],
  ['', 'on Shelf // why', ['Book Book[]'], [`on Shelf @relation(${key}) // why`, 'shelfId Int']],
  [
    'books Book[]',
    'on Shelf? @relation(onDelete: Cascade)',
    undefined,
    [`on Shelf? @relation(onDelete: Cascade, ${key})`, 'shelfId Int?'],
  ],
  [
    `above Shelf? @relation(name: "tree", ${key})\nshelfId Int?`,
    '',
    [
      `above Shelf? @relation(name: "tree", ${key})`,
      'shelfId Int?',
      'Shelf Shelf[] @relation("tree")',
    ],
    undefined,
  ],
  ['books Book[]', 'shelves Shelf[]', undefined, undefined],
  ['book Book?', `on Shelf @relation(${key})\nshelfId Int @unique`, undefined, undefined],
])('a shelf with %j and a book with %j', async (shelf, book, wholeShelf, wholeBook) => {
  const { read } = await convert({
    'main.wasp': app() + entity('Shelf', shelf) + entity('Book', book),
  })
  const fieldsOf = (model: string) =>
    new RegExp(`model ${model} {\n.*\n([^}]*)`)
      .exec(read('schema.prisma'))![1]!
      .replace(/ +/g, ' ')
      .match(/\S.*/g)
  expect(fieldsOf('Shelf')).toEqual(wholeShelf ?? shelf.match(/.+/g))
  expect(fieldsOf('Book')).toEqual(wholeBook ?? book.match(/.+/g))
})
