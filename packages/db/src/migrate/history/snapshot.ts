import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { decodeText } from '@app/kit'
import { sha256 } from './checksum.js'

export const SNAPSHOT_FILE = 'snapshot.json'

/**
 * Stored beside each migration.sql, and read by every later release: add keys, change none.
 * Prisma's own tools ignore the file.
 */
export interface Snapshot {
  version: 1
  /** `historyId` of the migrations that give `schema`. It stops matching after a merge. */
  history: string
  /** By table, the columns that the migration means to drop. Only `migrate-dev` knows them. */
  drops?: Record<string, string[]>
  /** The lines of schema.prisma. */
  schema: string[]
}

export function historyId(names: readonly string[]): string {
  return sha256(names.join('\n'))
}

/** A snapshot can be rebuilt from the SQL, so a damaged one counts as none. */
export async function readSnapshot(folder: string): Promise<Snapshot | undefined> {
  try {
    const file = join(folder, SNAPSHOT_FILE)
    const snapshot = JSON.parse(decodeText(await readFile(file), file)) as Snapshot
    const isWhole = typeof snapshot.history === 'string' && Array.isArray(snapshot.schema)
    return snapshot.version === 1 && isWhole ? snapshot : undefined
  } catch {
    return undefined
  }
}
