import { applyPending } from '../../migrate/apply/apply-pending.js'
import { withConnection } from '../../migrate/connection/connect.js'
import type { Connection } from '../../migrate/connection/connection.js'
import { parseUrl } from '../../postgres/url.js'
import { waitForLock } from '../../migrate/apply/lock.js'
import { openSqlite } from '../../migrate/connection/sqlite.js'
import { sha256 } from '../../migrate/history/checksum.js'
import type { Migration } from '../../migrate/history/migration-files.js'
import { messageOf, userError } from '../../errors.js'

type Work<T> = (shadow: Connection) => Promise<T>

/** Lends an in-memory SQLite database to which all of `migrations` have been applied. */
export async function withSqliteShadow<T>(
  migrations: readonly Migration[],
  work: Work<T>,
): Promise<T> {
  return replayIn(await openSqlite(':memory:'), migrations, work)
}

/** The same in a temporary database on the server of `url`. */
export async function withPostgresShadow<T>(
  url: string,
  migrations: readonly Migration[],
  work: Work<T>,
): Promise<T> {
  const { connectBeside } = await import('../../migrate/connection/postgres.js')
  // Always the same name, so that what an interrupted run left is cleared by the next.
  const name = `app_shadow_${sha256(parseUrl(url).pathname).slice(0, 16)}`
  return withConnection(url, async (server) => {
    await waitForLock(server, `hashtext('${name}')`)
    await server.run(`DROP DATABASE IF EXISTS ${name} WITH (FORCE)`)
    await server.run(`CREATE DATABASE ${name}`).catch((error: unknown) => {
      throw userError(
        'The migrations have no snapshot that covers them all, so they must be replayed in a temporary ' +
          `database, which could not be created: ${messageOf(error)}\n` +
          'Give the user the CREATEDB right, or run `app db migrate-dev` once without DATABASE_URL.',
        error,
      )
    })
    try {
      // It is in "public", which the engine reads. Scripts name no schema unless there are several.
      return await replayIn(await connectBeside(url, name), migrations, work)
    } finally {
      await server.run(`DROP DATABASE ${name} WITH (FORCE)`)
    }
  })
}

async function replayIn<T>(
  shadow: Connection,
  migrations: readonly Migration[],
  work: Work<T>,
): Promise<T> {
  try {
    await replay(shadow, migrations)
    return await work(shadow)
  } finally {
    await shadow.close()
  }
}

async function replay(shadow: Connection, migrations: readonly Migration[]): Promise<void> {
  await applyPending(shadow, migrations).catch((error: unknown) => {
    const reason = messageOf(error)
    const advice = reason.includes('git branches')
      ? ''
      : '\nCorrect that file. If two git branches made the same change, delete the folder of the ' +
        'migration that is not deployed anywhere, and run `app db migrate-dev` again.'
    throw userError(
      `The migrations do not apply in order to an empty database. Yours is unchanged.\n${reason}${advice}`,
      error,
    )
  })
}
