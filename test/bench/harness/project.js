import { execFileSync } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { generateClient, migrateDev, startEmbeddedPostgres } from '@app/db/tools'
import { build } from 'vite'
import { connectPrisma } from '../peers/connect-prisma.js'
import { atEnd, createFolder, repo, writeFiles } from './scratch.js'

export const cli = join(repo, 'packages/cli/bin/app.js')
export const databaseNames = { sqlite: 'SQLite', postgresql: 'PostgreSQL' }

/** Copies a folder of fixtures/, and gives it an empty database with the tables of its schema. */
export async function createProject(fixture, provider, files = {}) {
  const root = createFolder()
  cpSync(join(import.meta.dirname, '../fixtures', fixture), root, { recursive: true })
  const schema = readFileSync(join(root, 'schema.prisma'), 'utf8')
  writeFiles(root, { 'schema.prisma': schema.replace('"sqlite"', `"${provider}"`), ...files })

  const url = provider === 'sqlite' ? `file:${join(root, '.data/app.db')}` : await startPostgres()
  await generateClient({ root })
  await migrateDev({ root, url, name: 'init' })
  return { root, env: { DATABASE_URL: url, PRISMA_CLIENT: await compileClient(root) } }
}

export function buildProject({ root }) {
  execFileSync(process.execPath, [cli, 'build', '--skip-typecheck'], { cwd: root, stdio: 'pipe' })
}

/** Runs `work` with a plain Prisma client of the project's database. */
export async function withPrisma({ env }, work) {
  const prisma = await connectPrisma(env)
  try {
    return await work(prisma)
  } finally {
    await prisma.$disconnect()
  }
}

async function startPostgres() {
  const dir = mkdtempSync(join(tmpdir(), 'bench-postgres-'))
  atEnd(() => rmSync(dir, { recursive: true, force: true }))
  const { url, stop } = await startEmbeddedPostgres({ dir })
  atEnd(stop)
  return url
}

/** Prisma generates TypeScript, and the peers run on plain Node. */
async function compileClient(root) {
  const outDir = join(root, '.data/client')
  const ssr = join(root, '.app/prisma/client.ts')
  const rolldownOptions = { output: { entryFileNames: 'client.mjs' } }
  await build({
    root,
    configFile: false,
    logLevel: 'error',
    build: { ssr, outDir, rolldownOptions },
  })
  return pathToFileURL(join(outDir, 'client.mjs')).href
}
