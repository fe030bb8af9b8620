import { randomUUID } from 'node:crypto'
import type { Connection } from '../connection/connection.js'
import { userError } from '../../errors.js'
import type { Migration } from './migration-files.js'

export interface AppliedMigration {
  name: string
  checksum: string
  finished: 0 | 1
}

// The table is Prisma's, column for column, so that either tool can carry on after the other.
const CREATE_TABLE = {
  sqlite: `CREATE TABLE IF NOT EXISTS "_prisma_migrations" (
    "id" TEXT PRIMARY KEY NOT NULL,
    "checksum" TEXT NOT NULL,
    "finished_at" DATETIME,
    "migration_name" TEXT NOT NULL,
    "logs" TEXT,
    "rolled_back_at" DATETIME,
    "started_at" DATETIME NOT NULL DEFAULT current_timestamp,
    "applied_steps_count" INTEGER UNSIGNED NOT NULL DEFAULT 0
  )`,
  postgresql: `CREATE TABLE IF NOT EXISTS "_prisma_migrations" (
    "id" VARCHAR(36) PRIMARY KEY NOT NULL,
    "checksum" VARCHAR(64) NOT NULL,
    "finished_at" TIMESTAMPTZ,
    "migration_name" VARCHAR(255) NOT NULL,
    "logs" TEXT,
    "rolled_back_at" TIMESTAMPTZ,
    "started_at" TIMESTAMPTZ NOT NULL DEFAULT now(),
    "applied_steps_count" INTEGER NOT NULL DEFAULT 0
  )`,
}

const FIND_TABLE = {
  sqlite: `SELECT 1 FROM sqlite_master WHERE name = '_prisma_migrations'`,
  postgresql: `SELECT 1 WHERE to_regclass('_prisma_migrations') IS NOT NULL`,
}

async function hasTable(connection: Connection): Promise<boolean> {
  return (await connection.query(FIND_TABLE[connection.provider])).length > 0
}

export async function readApplied(connection: Connection): Promise<AppliedMigration[]> {
  if (!(await hasTable(connection))) return []
  return connection.query<AppliedMigration>(
    `SELECT migration_name AS name, checksum, CASE WHEN finished_at IS NULL THEN 0 ELSE 1 END AS finished
     FROM _prisma_migrations WHERE rolled_back_at IS NULL ORDER BY migration_name`,
  )
}

export async function recordApplied(
  connection: Connection,
  migration: Migration,
  startedAt: Date,
): Promise<void> {
  if (!(await hasTable(connection))) await connection.run(CREATE_TABLE[connection.provider])
  const time = (date: Date): string =>
    connection.provider === 'sqlite' ? String(date.getTime()) : date.toISOString()
  await connection.query(
    `INSERT INTO _prisma_migrations (id, checksum, migration_name, started_at, finished_at, applied_steps_count)
     VALUES ($1, $2, $3, $4, $5, 1)`,
    [randomUUID(), migration.checksums[0], migration.name, time(startedAt), time(new Date())],
  )
}

/** Throws when the database's history and the files disagree. */
export function pendingMigrations(
  migrations: readonly Migration[],
  applied: readonly AppliedMigration[],
): Migration[] {
  const failed = applied.find(({ finished }) => !finished)
  if (failed) {
    const where = `WHERE migration_name = '${failed.name.replaceAll("'", "''")}' AND finished_at IS NULL;`
    throw userError(
      `Prisma's CLI began the migration ${failed.name} and did not finish, so part of it may be applied.\n` +
        `Undo that part by hand and run:\n  UPDATE _prisma_migrations SET rolled_back_at = CURRENT_TIMESTAMP ${where}\n` +
        `or complete it by hand and run:\n  UPDATE _prisma_migrations SET finished_at = CURRENT_TIMESTAMP ${where}`,
    )
  }
  const recorded = new Map(applied.map(({ name, checksum }) => [name, checksum]))
  const edited = migrations.filter(({ name, checksums }) => {
    const checksum = recorded.get(name)
    return checksum !== undefined && !checksums.includes(checksum)
  })
  if (edited.length > 0) {
    throw userError(
      edited.map(({ file }) => `${file} was edited after it was applied.\n`).join('') +
        'Restore it from version control and put the change in a new migration. ' +
        'In development, `app db reset` deletes all data and applies the files as they are now.',
    )
  }
  return migrations.filter(({ name }) => !recorded.has(name))
}
