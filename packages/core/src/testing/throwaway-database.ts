import { existsSync } from 'node:fs'
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { resolveDatabaseUrl, type Schema } from '@app/db'
import { migrateDeploy } from '@app/db/migrate'
import { createScratchDatabase, diffSchemas, startEmbeddedPostgres } from '@app/db/tools'

interface Options {
  root: string
  schema: Schema
  schemaText: string
  postgresUrl: string | undefined
}

interface Throwaway {
  url: string
  drop: () => Promise<void>
}

export async function createThrowawayDatabase(options: Options): Promise<Throwaway> {
  const dir = await mkdtemp(join(tmpdir(), 'app-test-'))
  let empty: Throwaway | undefined
  const drop = async (): Promise<void> => {
    await empty?.drop()
    await rm(dir, { recursive: true, force: true })
  }
  try {
    empty = await createEmpty(options, dir)
    await migrateDeploy({ url: empty.url, dir: await migrationsOf(options, dir) })
    return { url: empty.url, drop }
  } catch (error) {
    await drop()
    throw error
  }
}

async function createEmpty({ schema, postgresUrl }: Options, dir: string): Promise<Throwaway> {
  if (schema.provider === 'sqlite') {
    return { url: resolveDatabaseUrl({ provider: 'sqlite', root: dir }), drop: async () => {} }
  }
  if (!postgresUrl) {
    const { url, stop } = await startEmbeddedPostgres({ dir: join(dir, 'postgres') })
    return { url, drop: stop }
  }
  return createScratchDatabase(postgresUrl)
}

/** The project's own migrations, which may hold SQL written by hand; failing those, the schema. */
async function migrationsOf({ root, schemaText }: Options, dir: string): Promise<string> {
  if (existsSync(join(root, 'migrations'))) return join(root, 'migrations')
  const only = join(dir, 'migrations', '0_schema')
  await mkdir(only, { recursive: true })
  await writeFile(join(only, 'migration.sql'), await diffSchemas(null, schemaText))
  return join(dir, 'migrations')
}
