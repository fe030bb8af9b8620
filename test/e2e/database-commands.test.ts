import { copyFileSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { freePort } from 'test-support/http'
import { startProcess } from 'test-support/process'
import { callOperation, createProject } from 'test-support/project'
import { afterAll, expect, onTestFinished, test } from 'vitest'

// One project, whose schema is a folder, from its first missing model to a restored backup.

const project = createProject({ from: 'test/e2e/fixtures/notes' })
const path = (name: string) => join(project.root, name)
const outcome = async (...args: string[]) => {
  const { code, output } = await project.run(args)
  return `${code}: ${output}`
}
afterAll(project.remove)

const MODELS = `model Note {
  stars Star[]
}
model Star {
  id Int @id
  note Note @relation(fields: [noteId], references: [id])
  noteId Int
}`

test('`app add models` writes what a plugin lacks into a schema folder, once', async () => {
  mkdirSync(path('schema'))
  const [source, models] = readFileSync(path('schema.prisma'), 'utf8').split(
    '// SERVER_ONLY_schema\n',
  )
  renameSync(path('schema.prisma'), path('old.prisma'))
  project.write({ 'schema/main.prisma': source!, 'schema/notes.prisma': models! })
  project.edit(
    'app.ts',
    'import { routes }',
    "import { definePlugin } from '@app/core/plugin'\nimport { routes }",
  )
  project.edit(
    'app.ts',
    'routes,',
    `routes, plugins: [definePlugin({ name: 'stars', models: \`${MODELS}\` })],`,
  )

  expect(await outcome('info')).toMatch(
    /^1: [^]*old\.prisma is not read[^]*schema\/notes\.prisma:6/,
  )
  rmSync(path('old.prisma'))
  expect(await outcome('add', 'models')).toMatch(
    /^0: [^]*schema\/notes.prisma: added stars to Note\nschema\/main.prisma: added model Star, for stars/,
  )
  expect(await outcome('add', 'models')).toContain('0: The schema has all that the app needs.')
  expect(await outcome('db', 'migrate-dev', '--name', 'stars')).toMatch(/^0: [^]*_stars/)
  expect(await outcome('db', 'backup', 'dev.db')).toMatch(/^0: Backed up the SQLite database/)
})

test('the built server backs up beside a running one, and starts from the copy', async () => {
  expect(await outcome('build')).toMatch(/^0: /)
  const port = await freePort()
  const url = `http://127.0.0.1:${port}`
  const env = { DATABASE_URL: 'file:live.db', PORT: `${port}`, APP_URL: url }
  const server = (...args: string[]) =>
    startProcess(process.execPath, ['dist/server.js', ...args], { cwd: project.root, env })
  async function start() {
    const running = server()
    onTestFinished(async () => {
      await running.stop('SIGKILL')
    })
    await expect
      .poll(() =>
        fetch(`${url}/_app/health`).then(
          ({ ok }) => ok,
          () => false,
        ),
      )
      .toBe(true)
    return running
  }

  const first = await start()
  await callOperation(url, 'add-note', { text: 'kept' })
  expect(await server('backup', 'copy.db').exited).toMatchObject({ code: 0 })
  await callOperation(url, 'add-note', { text: 'too late' })
  await first.stop('SIGKILL')

  for (const end of ['', '-wal', '-shm']) rmSync(path(`live.db${end}`), { force: true })
  copyFileSync(path('copy.db'), path('live.db'))
  await start()
  const notes = JSON.stringify(await callOperation(url, 'get-notes'))
  expect([notes.includes('kept'), notes.includes('too late')]).toEqual([true, false])
})
