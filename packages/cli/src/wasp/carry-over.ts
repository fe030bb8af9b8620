import { existsSync, readdirSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { createMigration } from '@app/db/tools'
import type { CarryOver } from '@app/wasp'
import type { Project } from '../project/project.js'

const name = 'from_wasp'

/** True while every migration is one that Wasp wrote. */
export function needsCarryOver(migrationsDir: string): boolean {
  const folders = existsSync(migrationsDir) ? readdirSync(migrationsDir) : []
  const has = (folder: string, file: string) => existsSync(join(migrationsDir, folder, file))
  const isOurs = (folder: string) => folder.endsWith(name) || has(folder, 'snapshot.json')
  return folders.some((folder) => has(folder, 'migration.sql')) && !folders.some(isOurs)
}

/** Writes the migration that follows Wasp's, and gives the name of its folder. */
export async function addCarryOver(
  project: Pick<Project, 'root' | 'schemaPath' | 'migrationsDir'>,
  { sql, unmigrated }: CarryOver,
): Promise<string> {
  const created = await createMigration({ ...project, name, sql })
  // The snapshot would claim tables that no migration makes. Without one, migrate-dev finds out.
  if (unmigrated.length > 0) rmSync(join(dirname(created.file), 'snapshot.json'))
  return created.name
}
