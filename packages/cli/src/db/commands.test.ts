import { migrateDeploy } from '@app/db/migrate'
import { createProject } from 'test-support/project'
import { afterAll, beforeAll, expect, test } from 'vitest'

const project = createProject({ from: 'test/e2e/fixtures/notes', name: "Team's App" })
const db = (...args: string[]) => project.run(['db', ...args])
const failure = (text: string) => ({ code: 1, stderr: expect.stringContaining(text) })
const success = (text: string) => ({ code: 0, stdout: expect.stringContaining(text) })

beforeAll(async () => {
  const seed = `async (prisma) => { await prisma.note.create({ data: { text: 'a' } }); console.log('notes:', await prisma.note.count()) }`
  project.edit(
    'app.ts',
    "title: 'Notes',",
    `title: 'Notes', seeds: { demo: ${seed}, other: async () => {} },`,
  )
  await migrateDeploy({
    url: `file:${project.root}/.data/app.db`,
    dir: `${project.root}/migrations`,
  })
})
afterAll(project.remove)

test('with no terminal, whatever loses data needs a flag', { timeout: 180_000 }, async () => {
  expect(await db('seed')).toMatchObject(failure('several seeds: demo, other'))
  expect(await db('seed', 'demo')).toMatchObject(success('notes: 1'))

  project.edit('schema.prisma', 'mood Mood   @default(CALM)', '')
  const refused = await db('migrate-dev')
  expect(refused).toMatchObject(
    failure('Loses data: Drops the column Note.mood (1 row with a value)'),
  )
  expect(refused).toMatchObject(failure('--accept-data-loss'))
  expect(await db('migrate-dev', '--name', 'no mood', '--accept-data-loss')).toMatchObject(
    success('_no_mood'),
  )

  expect(await db('reset')).toMatchObject(failure('pass --force'))
  expect(await db('reset', '--force')).toMatchObject(success('Reset the SQLite database'))
  expect(await db('seed', 'demo')).toMatchObject(success('notes: 1'))
})

test('migrate-deploy takes DATABASE_URL from .env.server, and needs no working app', async () => {
  project.write({ '.env.server': 'DATABASE_URL=file:./other.db', 'app.ts': 'broken (' })
  expect(await db('migrate-deploy')).toMatchObject(success('to the SQLite database other.db'))
})
