import { createHash, randomUUID } from 'node:crypto'
import { mkdir, mkdtemp, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { existsSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { openDatabase, readSchema, type DatabaseLog, type Provider } from '@app/db'
import { migrateDeploy } from '@app/db/migrate'
import { diffSchemas, generateClient } from '@app/db/tools'
import { createPostgresDatabase } from './postgres.js'

export const providers = ['sqlite', 'postgresql'] as const

const cacheDir = join(import.meta.dirname, '../../.tmp/prisma-clients')

/**
 * An empty database with the tables of `models` (a schema without its datasource block), opened.
 * `clientPath` is the generated `client.ts`.
 */
export async function createTestDatabase(provider: Provider, models: string, log?: DatabaseLog) {
  const text = `datasource db {\n  provider = "${provider}"\n}\n\n${models}\n`
  const root = await prepareProject(text)
  const dir = await mkdtemp(join(tmpdir(), 'app-db-'))
  const url = provider === 'sqlite' ? `file:${join(dir, 'app.db')}` : await createPostgresDatabase()
  await migrateDeploy({ url, dir: join(root, 'migrations') })

  const clientPath = join(root, '.app/prisma/client.ts')
  const { PrismaClient, Prisma } = await import(/* @vite-ignore */ clientPath)
  const schema = readSchema(text)
  const database = await openDatabase<any>({ PrismaClient, url, schema, log })
  const close = async () => {
    await database.close()
    await rm(dir, { recursive: true, force: true })
  }
  const migrationsDir = join(root, 'migrations')
  return { url, schema, PrismaClient, Prisma, clientPath, migrationsDir, database, close }
}

export type TestDatabase = Awaited<ReturnType<typeof createTestDatabase>>

/** The generated client as JavaScript, for a child process to import. */
export async function compileClient(clientPath: string) {
  const outDir = join(clientPath, '../../compiled')
  const entry = join(outDir, 'client.mjs')
  if (existsSync(outDir)) return entry
  const draft = `${outDir}-${randomUUID()}`
  const rolldownOptions = { output: { entryFileNames: 'client.mjs' } }
  // Loading Vite takes longer than most of the test files that never get here.
  const { build } = await import('vite')
  await build({
    configFile: false,
    logLevel: 'error',
    build: { ssr: clientPath, outDir: draft, rolldownOptions },
  })
  await rename(draft, outDir).catch(() => rm(draft, { recursive: true }))
  return entry
}

/** Generating takes seconds, so each schema's client and migration are kept between runs. */
async function prepareProject(text: string) {
  const manifest = await readFile(join(import.meta.dirname, '../../packages/db/package.json'))
  const prismaVersion = JSON.parse(manifest.toString()).dependencies.prisma
  const root = join(
    cacheDir,
    createHash('sha256')
      .update(prismaVersion + text)
      .digest('hex')
      .slice(0, 16),
  )
  if (existsSync(root)) return root

  const draft = `${root}-${randomUUID()}`
  try {
    await mkdir(join(draft, 'migrations/0_init'), { recursive: true })
    await writeFile(join(draft, 'schema.prisma'), text)
    await writeFile(join(draft, 'migrations/0_init/migration.sql'), await diffSchemas(null, text))
    await generateClient({ root: draft })
    await rename(draft, root).catch((error) => {
      // Another test process may have finished the same schema first.
      if (!existsSync(root)) throw error
    })
  } finally {
    await rm(draft, { recursive: true, force: true })
  }
  return root
}
