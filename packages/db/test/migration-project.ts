import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { createPostgresDatabase } from 'test-support/postgres'
import { onTestFinished } from 'vitest'
import { withConnection } from '../src/migrate/connection/connect.js'
import type { Provider } from '../src/schema/types.js'
import { migrateDeploy } from '../src/migrate/index.js'
import { migrateDev, type MigrateDevOptions } from '../src/tools/index.js'

export const providers = ['sqlite', 'postgresql'] as const

export function schemaOf(provider: Provider, models: string) {
  return `datasource db {\n  provider = "${provider}"\n}\n${models
    .replaceAll('; ', '\n')
    .replace(/(^|\s)\{ /g, ' {\n')
    .replace(/ \}/g, '\n}')}\n`
}

/** A folder with an awkward name that is removed after the test. */
function createFolder() {
  const parent = mkdtempSync(join(tmpdir(), 'app-db-'))
  onTestFinished(() => rmSync(parent, { recursive: true, force: true }))
  const root = join(parent, "Team's App 100%25")
  mkdirSync(root)
  return root
}

export async function createMigrationProject(provider: Provider) {
  const root = createFolder()
  const dir = join(root, 'migrations')
  const url = provider === 'sqlite' ? `file:${root}/.data/app.db` : await createPostgresDatabase()

  function write(path: string, content: string | Buffer) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), content)
  }
  /** In `models`, `; ` stands for a line break. */
  const setModels = (models: string) => write('schema.prisma', schemaOf(provider, models))

  return {
    root,
    dir,
    url,
    write,
    setModels,
    read: (path: string) => readFileSync(join(root, path), 'utf8'),
    names: () => readdirSync(dir).filter((name) => !name.endsWith('.toml')),
    addMigration: (name: string, sql: string | Buffer) =>
      write(`migrations/${name}/migration.sql`, sql),
    run: (sql: string) => withConnection(url, (database) => database.run(sql)),
    query: (sql: string) => withConnection(url, (database) => database.query<any>(sql)),
    deploy: (log?: (message: string) => void) => migrateDeploy({ url, dir, log }),
    dev(models?: string, options: Partial<MigrateDevOptions> = {}) {
      if (models !== undefined) setModels(models)
      return migrateDev({ root, url, ...options })
    },
  }
}
