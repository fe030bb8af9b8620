import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { AppError, isAppError } from '@app/kit'
import type { Logger, Schema } from '@app/kit/server'
import { openDatabase, readSchema, resolveDatabaseUrl, type Database } from '@app/db'
import { migrateDeploy, migrationStatus } from '@app/db/migrate'
import { loadApp } from '../boot/load-app.js'
import { seed } from '../boot/seed.js'
import { checkStart } from '../boot/start-app.js'
import { createLogger } from '../log/logger.js'
import type { EntryParts } from '../runtime/contract.js'
import { parseCommand, usage, type Command } from './command.js'
import { readPort, serve } from './serve.js'

/** All that `node dist/server.js` does. It ends the process. */
export async function main(
  entry: EntryParts,
  { dir, argv }: { dir: string; argv: readonly string[] },
): Promise<void> {
  const log = createLogger('production')
  process.on('unhandledRejection', (error) =>
    log.error('A promise was rejected and nothing handled it', { error }),
  )
  process.on('uncaughtException', (error) => fail(error, log))
  try {
    await run(parseCommand(argv), entry, dir, log)
    exit(0)
  } catch (error) {
    fail(error, log)
  }
}

async function run(command: Command, entry: EntryParts, dir: string, log: Logger): Promise<void> {
  if (command.name === 'help') return console.log(usage)
  const schemaText = await readFile(join(dir, 'schema.prisma'), 'utf8')
  const schema = readSchema(schemaText)
  // A release step has the database's URL but perhaps no other secret, so the app is not loaded.
  if (command.name === 'migrate') return migrate(databaseUrl(schema, log), dir, log)

  const parts = await loadApp(entry, schemaText)
  // A server that cannot start should not have changed the database.
  if (command.name !== 'seed') await checkStart(parts, { mode: 'production', port: readPort() })
  const url = databaseUrl(schema, log)
  await (command.mayMigrate ? migrate(url, dir, log) : requireMigrated(url, dir))

  const PrismaClient = entry.prisma.PrismaClient as never
  const database: Database = await openDatabase({ PrismaClient, url, schema, log })
  if (command.name === 'seed') await seed(parts, command.seedName!, database)
  else
    await serve(parts, {
      role: command.name === 'serve' ? 'all' : command.name,
      database,
      dir,
      log,
    })
  await database.close()
}

function databaseUrl({ provider }: Schema, log: Logger): string {
  const given = process.env.DATABASE_URL || undefined
  const url = resolveDatabaseUrl({ provider, url: given, root: process.cwd() })
  if (!given)
    log.warn('DATABASE_URL is not set, so the data is kept in the working directory', { url })
  return url
}

async function migrate(url: string, dir: string, log: Logger): Promise<void> {
  const { applied } = await migrateDeploy({ url, dir: join(dir, 'migrations') })
  log.info('The database is up to date', { applied })
}

async function requireMigrated(url: string, dir: string): Promise<void> {
  const { pending } = await migrationStatus({ url, dir: join(dir, 'migrations') })
  if (pending.length === 0) return
  throw new AppError(
    `The database lacks these migrations: ${pending.join(', ')}.\nRun \`node server.js migrate\` first.`,
  )
}

function fail(error: unknown, log: Logger): void {
  if (isAppError(error)) console.error(error.message)
  else log.error('The server failed', { error })
  exit(1)
}

/** The user's code may hold timers and sockets, so the process would not end by itself. */
function exit(code: number): void {
  setTimeout(() => process.exit(code), 1000)
  process.stdout.write('', () => process.exit(code))
}
