import { createHash } from 'node:crypto'
import * as fs from 'node:fs'
import { join, relative } from 'node:path'
import Sqlite from 'libsql'
import pg from 'pg'
import { createPostgresDatabase } from 'test-support/postgres'
import type { Folder } from './outside.js'

export type Provider = 'sqlite' | 'postgresql'

const frozen = join(import.meta.dirname, 'fixtures', 'release-1')
const age = 10 * 60_000

export const heldBy = (provider: Provider) =>
  JSON.parse(fs.readFileSync(join(frozen, provider, 'held.json'), 'utf8'))

/** Copies the frozen project, as a clone of it would be: with nothing installed. */
export function copyRelease1(project: Folder, manager: 'npm' | 'pnpm') {
  fs.cpSync(join(frozen, 'project'), project.root, { recursive: true })
  project.remove(manager === 'npm' ? 'pnpm-lock.yaml' : 'package-lock.json')
  switchProvider(project, 'sqlite')
  project.watchScope()
}

/** Swaps the few files in which the two forms of the project differ. */
export function switchProvider(project: Folder, provider: Provider) {
  if (project.has('migrations')) project.remove('migrations')
  for (const path of ['migrations', 'schema.prisma', 'src']) {
    fs.cpSync(join(frozen, provider, path), project.path(path), { recursive: true })
  }
}

/** Restores the data, with every time moved forward but the tasks' own. Gives DATABASE_URL. */
export async function restoreData(project: Folder, provider: Provider) {
  const shift = Date.now() - age - Date.parse(heldBy(provider).frozenAt)
  if (provider === 'postgresql') return restorePostgres(shift)

  fs.mkdirSync(project.path('.data'))
  fs.copyFileSync(join(frozen, 'sqlite', 'app.db'), project.path('.data/app.db'))
  const database = new Sqlite(project.path('.data/app.db'))
  const columns = database.prepare(`
    SELECT t.name AS tableName, c.name FROM sqlite_master t, pragma_table_info(t.name) c
    WHERE c.type = 'DATETIME' AND t.name NOT IN ('Task', '_prisma_migrations')`)
  for (const { tableName, name } of columns.all() as any[]) {
    database.exec(`UPDATE "${tableName}" SET "${name}" = "${name}" + ${shift}`)
  }
  database.close()
  // The app finds it where release 1 left it.
  return undefined
}

async function restorePostgres(shift: number) {
  const later = (time: string) => new Date(Date.parse(`${time.replace(' ', 'T')}Z`) + shift)
  const dump = fs
    .readFileSync(join(frozen, 'postgresql', 'dump.sql'), 'utf8')
    .replace(/^INSERT INTO (?!public\."Task").*/gm, (row) =>
      row.replace(
        /'(\d{4}-\d\d-\d\d [\d:.]+)(?:\+00)?'/g,
        (_, time) => `'${later(time).toISOString()}'`,
      ),
    )
  const url = await createPostgresDatabase()
  const client = new pg.Client({ connectionString: url })
  await client.connect()
  await client.query(dump).finally(() => client.end())
  return url
}

/** Every file and link in the project, with a hash of its content. */
export function fingerprint(project: Folder, dir = project.root): string[] {
  return fs.readdirSync(dir, { withFileTypes: true }).flatMap((entry) => {
    const path = join(dir, entry.name)
    const name = relative(project.root, path)
    if (entry.isDirectory()) return [name, ...fingerprint(project, path)]
    const content = entry.isSymbolicLink() ? fs.readlinkSync(path) : fs.readFileSync(path)
    return `${name} ${fs.lstatSync(path).mode} ${createHash('sha1').update(content).digest('hex')}`
  })
}

/** The paths at which two fingerprints differ. */
export function changedPaths(before: string[], after: string[]) {
  const [old, current] = [new Set(before), new Set(after)]
  const lines = [...before.filter((it) => !current.has(it)), ...after.filter((it) => !old.has(it))]
  return [...new Set(lines.map((line) => line.replace(/ \d+ \w{40}$/, '')))].toSorted()
}
