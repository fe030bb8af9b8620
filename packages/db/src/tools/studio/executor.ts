import type { Executor } from '@prisma/studio-core/data'
import { sqlitePath } from '../../database-url.js'
import { providerOfUrl } from '../../migrate/connection/connection.js'
import { parseUrl } from '../../migrate/connection/postgres.js'

export interface StudioDatabase {
  /** Studio's name for the dialect. */
  adapter: 'sqlite' | 'postgres'
  executor: Executor
  close(): Promise<void>
}

export function openStudioDatabase(url: string): Promise<StudioDatabase> {
  return providerOfUrl(url) === 'sqlite' ? openSqlite(url) : openPostgres(url)
}

/** `prisma studio` needs node:sqlite or a compiled module. This gives it the driver that we have. */
async function openSqlite(url: string): Promise<StudioDatabase> {
  const { createNodeSQLiteExecutor } = await import('@prisma/studio-core/data/node-sqlite')
  const { default: Database } = await import('libsql')
  const database = new Database(sqlitePath(url), { timeout: 5000 })
  database.exec('PRAGMA foreign_keys = ON')
  const driver = {
    exec: (sql: string) => database.exec(sql),
    prepare: (sql: string) => ({
      all: (...params: unknown[]) =>
        (database.prepare(sql).safeIntegers().all(params.map(toSqlite)) as object[]).map((row) =>
          Object.fromEntries(Object.entries(row).map(([name, value]) => [name, fromSqlite(value)])),
        ),
    }),
  }
  return {
    adapter: 'sqlite',
    executor: createNodeSQLiteExecutor(driver as never),
    close: async () => void database.close(),
  }
}

function toSqlite(value: unknown): unknown {
  // The driver binds a number as a float, which a text column would store as "1.0".
  if (typeof value === 'boolean' || Number.isSafeInteger(value))
    return BigInt(value as boolean | number)
  return typeof value === 'object' && value !== null ? JSON.stringify(value) : value
}

function fromSqlite(value: unknown): unknown {
  if (typeof value === 'bigint')
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value)
  return value instanceof ArrayBuffer ? Buffer.from(value) : value
}

async function openPostgres(url: string): Promise<StudioDatabase> {
  const { createPostgresJSExecutor } = await import('@prisma/studio-core/data/postgresjs')
  const { default: postgres } = await import('postgres')
  // This driver sends each parameter that it does not know, such as Prisma's, to the server.
  const plain = parseUrl(url)
  const { host, sslmode } = Object.fromEntries(plain.searchParams)
  plain.search = sslmode ? `?sslmode=${sslmode}` : ''
  const sql = postgres(plain.href, { ...(host && { host }), max: 4, onnotice: () => {} })
  return {
    adapter: 'postgres',
    executor: createPostgresJSExecutor(sql),
    close: () => sql.end({ timeout: 1 }),
  }
}
