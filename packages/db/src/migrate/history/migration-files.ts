import { readdir, readFile, stat } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { decodeText } from '@app/kit'
import type { Provider } from '../../schema/types.js'
import { codeOf, userError } from '../../errors.js'
import { checksumsOf } from './checksum.js'

export interface Migration {
  name: string
  /** Undefined until the migration is written. */
  folder: string | undefined
  /** The path of migration.sql, as messages show it. */
  file: string
  sql: string
  checksums: [string, ...string[]]
}

export const LOCK_FILE = 'migration_lock.toml'

/** In the order in which they apply. */
export async function listMigrations(dir: string): Promise<string[]> {
  const entries = (await readdir(dir).catch(ifMissing)) ?? []
  const names: string[] = []
  for (const name of entries.sort()) {
    const folder = join(dir, name)
    if (name.startsWith('.') || !(await stat(folder)).isDirectory()) continue
    // Switching branches can leave an empty folder behind.
    if ((await readdir(folder)).some((file) => !file.startsWith('.'))) names.push(name)
  }
  return names
}

export async function readMigrations(dir: string, provider: Provider): Promise<Migration[]> {
  await checkProvider(dir, provider)
  const migrations: Migration[] = []
  for (const name of await listMigrations(dir)) {
    const folder = join(dir, name)
    const file = `${basename(dir)}/${name}/migration.sql`
    const bytes = await readFile(join(folder, 'migration.sql')).catch(ifMissing)
    if (!bytes) throw userError(`${file} is missing. Restore the file, or delete its folder.`)
    const text = decodeText(bytes, file)
    // A string that spans lines must hold the same text whichever system checked the file out.
    const sql = text.replaceAll(text.includes('\n') ? '\r\n' : '\r', '\n')
    migrations.push({ name, folder, file, sql, checksums: checksumsOf(text, bytes[0] === 0xef) })
  }
  return migrations
}

async function checkProvider(dir: string, provider: Provider): Promise<void> {
  const file = `${basename(dir)}/${LOCK_FILE}`
  const bytes = await readFile(join(dir, LOCK_FILE)).catch(ifMissing)
  const locked = bytes && /^\s*provider\s*=\s*"(\w+)"/m.exec(decodeText(bytes, file))?.[1]
  if (!locked || locked.replace(/^postgres$/, 'postgresql') === provider) return
  throw userError(
    `The migrations are written for ${locked} (${file}), but the database is ${provider}.\n` +
      `To change databases, move ${basename(dir)}/ away and run \`app db migrate-dev\` for a new history.`,
  )
}

function ifMissing(error: unknown): undefined {
  if (codeOf(error) === 'ENOENT') return undefined
  throw error
}
