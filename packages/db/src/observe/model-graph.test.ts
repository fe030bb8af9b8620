import { expect, test } from 'vitest'
import { readSchema } from '../index.js'
import { buildModelGraph } from './model-graph.js'
import { listChanges } from './writes.js'

const graph = buildModelGraph(
  readSchema(`
datasource db {
  provider = "sqlite"
}
model Folder {
  id       Int      @id
  parent   Folder?  @relation("tree", fields: [parentId], references: [id], onDelete: Cascade)
  parentId Int?
  children Folder[] @relation("tree")
  links    Folder[] @relation("links")
  linkedBy Folder[] @relation("links")
  locks    Lock[]
}
model Lock {
  folder   Folder @relation(fields: [folderId], references: [id])
  folderId Int    @id
}
view Size {
  bytes Int
}`),
)

test('tells the relations of a model to itself apart', () => {
  const links = [...graph.get('Folder')!.relations].map(([name, { link }]) => `${name} ${link}`)
  expect(links).toEqual([
    'parent own',
    'children target',
    'links join-table',
    'linkedBy join-table',
    'locks target',
  ])
})

test('a delete that cascades in a circle ends, names no row, and spares restricting models', () => {
  expect(listChanges(graph.get('Folder')!, 'delete', { where: { id: 1 } }, { id: 1 })).toEqual([
    { model: 'Folder', kind: 'delete' },
  ])
})

test('reading a view counts as reading everything', () => {
  expect(graph.get('Size')!.readsAs).toBe('*')
})
