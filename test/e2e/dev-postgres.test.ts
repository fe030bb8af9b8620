import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { createMigration, diffSchemas } from '@app/db/tools'
import { createPostgresDatabase } from 'test-support/postgres'
import { callOperation, createProject } from 'test-support/project'
import { afterAll, beforeAll, expect, test } from 'vitest'

const project = createProject({ from: 'test/e2e/fixtures/notes' })
let DATABASE_URL: string

beforeAll(async () => {
  project.edit('schema.prisma', '"sqlite"', '"postgresql"')
  project.edit('src/routes.ts', ', prerender: true', '')
  rmSync(join(project.root, 'migrations'), { recursive: true })
  const sql = await diffSchemas(null, project.read('schema.prisma'))
  await createMigration({ root: project.root, name: 'init', sql })
  DATABASE_URL = await createPostgresDatabase()
})
afterAll(project.remove)

test('starts an embedded PostgreSQL, keeps it through a reload, and stops it on Ctrl-C', async () => {
  const dev = await project.dev()
  expect((await callOperation(dev.url, 'add-note', { text: 'Milk' })).status).toBe(200)
  const pidFile = join(project.root, '.data/postgres/data/postmaster.pid')
  const pid = Number.parseInt(readFileSync(pidFile, 'utf8'))
  project.edit('src/server/notes.ts', "'hello'", "'hi'")
  expect((await callOperation(dev.url, 'get-notes')).json).toMatchObject([{ text: 'Milk' }])
  expect(process.kill(pid, 0)).toBe(true)

  expect((await dev.stop('SIGINT')).code).toBe(0)
  expect(() => process.kill(pid, 0)).toThrow('ESRCH')
})

test('builds with no database at hand, and then needs nothing installed', async () => {
  await project.build(['--skip-typecheck'])
  expect(JSON.parse(project.read('dist/package.json')).dependencies).toEqual({})
  const server = await project.start({ DATABASE_URL })
  expect((await callOperation(server.url, 'get-notes')).json).toEqual([])
})
