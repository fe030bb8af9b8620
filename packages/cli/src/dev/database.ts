import { readSchema, type Database } from '@app/db'
import { migrateDeploy, migrationStatus } from '@app/db/migrate'
import { isMigrationDue, openDevDatabase } from '@app/db/tools'
import type { Entry } from '../app/contract.js'
import type { Project } from '../project/project.js'
import { print, printWarning } from '../terminal/output.js'
import { withProgress } from '../terminal/progress.js'
import { createSlot } from './slot.js'

export interface DevDatabase {
  /** Gives the same pool each time, until the schema or `DATABASE_URL` changes. */
  open(project: Project, entry: Entry, schemaText: string): Promise<Database>
  close(): Promise<void>
}

export function createDevDatabase(): DevDatabase {
  const server = createSlot<{ url: string; stop(): Promise<void> }>((opened) => opened.stop())
  const pool = createSlot<Database>((database) => database.close())

  return {
    async open(project, entry, schemaText) {
      const { root } = project
      const { provider } = readSchema(schemaText)
      const given = process.env.DATABASE_URL || undefined
      const { url } = await server.get([provider, given], async () => {
        await pool.clear()
        const opened = await withProgress('Starting the database', () =>
          openDevDatabase({ root, provider, url: given }),
        )
        await catchUp(opened.url, project.migrationsDir).catch(async (error: unknown) => {
          await opened.stop()
          throw error
        })
        return opened
      })
      return pool.get([url, schemaText], async () => {
        if (await isMigrationDue(project)) {
          printWarning(
            'A migration is due, as schema.prisma has changed. Run `app db migrate-dev`.',
          )
        }
        return entry.openDatabase({ url, schemaText })
      })
    },
    async close() {
      await pool.clear()
      await server.clear()
    },
  }
}

/** A database with no migrations has nothing to lose. Any other is changed only when asked. */
async function catchUp(url: string, dir: string): Promise<void> {
  const { applied, pending } = await migrationStatus({ url, dir })
  if (pending.length === 0) return
  if (applied.length > 0) {
    return printWarning(
      `The database lacks these migrations: ${pending.join(', ')}. Run \`app db migrate-deploy\`.`,
    )
  }
  await withProgress('Applying migrations', () => migrateDeploy({ url, dir }))
  print(
    `Set up the database: applied ${pending.length === 1 ? pending[0] : `${pending.length} migrations`}.`,
  )
}
