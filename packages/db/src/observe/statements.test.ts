import { createTestDatabase, providers } from 'test-support/database'
import { expect, onTestFinished, test } from 'vitest'
import { openDatabase } from '../open-database.js'

const models = 'model Note {\n  id Int @id @default(autoincrement())\n  text String\n}'

test.each(providers)('on %s, a call learns its statements and its changes', async (provider) => {
  const { close, PrismaClient, url, schema } = await createTestDatabase(provider, models)
  const database = await openDatabase<any>({ PrismaClient, url, schema, notesStatements: true })
  onTestFinished(() => database.close().then(close))
  const { note } = database.client
  const access = {
    reads: new Set<string>(),
    writes: new Set<string>(),
    changes: [],
    statements: [],
  }

  await Promise.all([
    note.count(),
    database.track(access, async () => {
      await database.transaction(() => note.create({ data: { text: 'private' } }))
      await note.findMany()
    }),
  ])
  const verbs = access.statements.map(({ sql }: any) => sql.split(' ')[0])
  expect(verbs.filter((verb) => verb !== 'COMMIT')).toEqual(['INSERT', 'SELECT'])
  expect(JSON.stringify(access.statements)).not.toContain('private')
  expect(access.changes).toMatchObject([{ model: 'Note', kind: 'create', id: 1 }])
})
