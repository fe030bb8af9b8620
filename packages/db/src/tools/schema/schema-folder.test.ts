import { existsSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { locateInSchema } from '@app/kit/server'
import { expect, test, vi } from 'vitest'
import { createMigrationProject, schemaOf } from '../../../test/migration-project.js'
import { readSchema } from '../../index.js'
import { generateClient, isMigrationDue, readSchemaText } from '../index.js'
import { describeStrayFiles } from './stray-files.js'

/** Speaks Prisma's protocol for generators, and lists the models. */
const LISTER = `import { mkdirSync, appendFileSync } from 'node:fs'
import { createInterface } from 'node:readline'
for await (const line of createInterface({ input: process.stdin })) {
  const { id, method, params } = JSON.parse(line)
  if (method === 'generate') {
    mkdirSync(params.generator.output.value, { recursive: true })
    const names = params.dmmf.datamodel.models.map((model) => model.name)
    appendFileSync(params.generator.output.value + '/models.txt', names.join() + ';')
  }
  const manifest = { prettyName: 'Lister', requiresGenerators: ['prisma-client'] }
  console.error(JSON.stringify({ jsonrpc: '2.0', id, result: method === 'generate' ? null : { manifest } }))
}`
const POST =
  '\nmodel Post {\n  id     Int  @id\n  userId Int\n  user   User @relation(fields: [userId], references: [id])\n}'

async function createFolderProject(main = '') {
  const project = await createMigrationProject('sqlite')
  project.write(
    'schema/main.prisma',
    schemaOf('sqlite', `model User { id Int @id; posts Post[] }\n${main}`),
  )
  project.write('schema/posts/post.prisma', POST)
  return project
}

test('a folder is migrated as one schema, and a mistake is reported in its own file', async () => {
  const project = await createFolderProject()
  await project.dev()
  expect(await project.query('SELECT * FROM "User", "Post"')).toEqual([])
  expect(await isMigrationDue(project)).toBe(false)
  rmSync(join(project.dir, project.names()[0]!, 'snapshot.json'))
  expect((await project.dev()).created).toBeUndefined()

  const text = await readSchemaText(project)
  const { line } = readSchema(text).models.find(({ name }) => name === 'Post')!
  expect(locateInSchema(`at schema.prisma:${line}.`, text)).toBe('at schema/posts/post.prisma:2.')
  project.write('schema/posts/post.prisma', POST.replace('userId Int', 'userId Nope'))
  await expect(project.dev()).rejects.toThrow(/^schema\/posts\/post\.prisma:4: Type "Nope"/)
  project.write('schema/posts/post.prisma', `${POST}\n}`)
  const broken = await readSchemaText(project)
  expect(() => readSchema(broken)).toThrow('schema/posts/post.prisma:7')
})

test("runs the user's generators once for each change, and warns of what it cannot run", async () => {
  const project = await createFolderProject(`
generator client { provider = "prisma-client"; output = "../.app/prisma" }
generator list { provider = "node ./lister.mjs"; output = "../listed" }
generator absent { provider = "prisma-absent-generator" }
generator broken { provider = "node ./nowhere.mjs" }`)
  project.write('lister.mjs', LISTER)
  project.write('prisma.config.ts', 'throw new Error("not ours to load")')
  project.write('old.prisma', '')
  const warn = vi.fn()
  await generateClient({ root: project.root, warn })
  expect(warn.mock.calls.flat()).toEqual([
    expect.stringContaining('old.prisma is not read'),
    expect.stringContaining('prisma-absent-generator is not installed'),
    expect.stringContaining('The generator broken failed'),
  ])
  expect(await generateClient(project)).toEqual({ changed: false })
  expect(project.read('listed/models.txt')).toBe('User,Post;')
  expect(existsSync(join(project.root, '.app/prisma/models/Post.ts'))).toBe(true)
  expect(readdirSync(join(project.root, 'schema'))).toEqual(['main.prisma', 'posts'])
})

test("a file beside schema.prisma is a stray, and another package's is not", async () => {
  const project = await createMigrationProject('sqlite')
  project.setModels('')
  for (const file of ['node_modules/a/a.prisma', 'tool/package.json', 'tool/schema.prisma'])
    project.write(file, '')
  expect(await describeStrayFiles(project)).toBeUndefined()
  project.write('schema/post.prisma', POST)
  expect(await describeStrayFiles(project)).toMatch(
    /^schema\/post\.prisma is not read.*folder named schema/,
  )
})
