import { join, resolve } from 'node:path'
import {
  historyId,
  readSnapshot,
  SNAPSHOT_FILE,
  type Snapshot,
} from '../../migrate/history/snapshot.js'
import { tidy, type ProjectOptions, type SchemaFile } from '../schema/schema-file.js'
import { writeAtomically } from '../write-atomically.js'

export interface MigrationsOptions extends ProjectOptions {
  /** From `root`. The default is `migrations`. */
  migrationsDir?: string | undefined
}

export function migrationsDirOf({ root, migrationsDir = 'migrations' }: MigrationsOptions): string {
  return resolve(root, migrationsDir)
}

/** The schema that `names` lead to: null for no migrations, undefined when no snapshot vouches for it. */
export async function readBaseline(
  dir: string,
  names: readonly string[],
): Promise<SchemaFile | null | undefined> {
  const last = names.at(-1)
  if (last === undefined) return null
  const snapshot = await readSnapshot(join(dir, last))
  if (snapshot?.history !== historyId(names)) return undefined
  return { file: `${last}/${SNAPSHOT_FILE}`, text: snapshot.schema.join('\n') }
}

/** Records in `folder` that the migrations `names` lead to `schemaText`. */
export async function writeSnapshot(
  folder: string,
  {
    names,
    schemaText,
    drops,
  }: { names: readonly string[]; schemaText: string; drops?: Snapshot['drops'] },
): Promise<void> {
  const snapshot: Snapshot = {
    version: 1,
    history: historyId(names),
    drops: drops ?? (await readSnapshot(folder))?.drops,
    schema: tidy(schemaText).split('\n'),
  }
  await writeAtomically(join(folder, SNAPSHOT_FILE), `${JSON.stringify(snapshot, null, 2)}\n`)
}
