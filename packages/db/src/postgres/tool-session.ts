import { isAppError } from '@app/kit'
import pg from 'pg'
import { codeOf, userError } from '../errors.js'
import { cannotConnect, destroy, openSession, type Session } from './session.js'
import {
  otherDatabase,
  parseUrl,
  readDirectUrl,
  readPostgresUrl,
  type PostgresTarget,
} from './url.js'

const NAME = 'app_tools'
const NO_SUCH_DATABASE = '3D000'

export interface ToolSession extends Session {
  target: PostgresTarget
}

/** A connection for migrations, Studio or a backup: past the pooler, if DIRECT_URL tells how. */
export async function openToolSession(
  url: string,
  { mayCreate }: { mayCreate: boolean },
): Promise<ToolSession> {
  const direct = readDirectUrl(url)
  const target = direct ?? readPostgresUrl(url)
  const session = await openSession(target, NAME)
    .catch(async (error: unknown) => {
      if (codeOf(error) !== NO_SUCH_DATABASE || !mayCreate) throw error
      // When this fails, another process has made it or we may not. The next attempt says which.
      await createDatabase(target).catch(() => {})
      return openSession(target, NAME)
    })
    .catch(explain(target))
  try {
    if (direct) await assertSameDatabase(session, direct, url)
    return { ...session, target }
  } catch (error) {
    destroy(session.client)
    throw error
  }
}

export async function openTarget(target: PostgresTarget): Promise<ToolSession> {
  return { ...(await openSession(target, NAME).catch(explain(target))), target }
}

function explain(target: PostgresTarget): (error: unknown) => never {
  return (error) => {
    const advice = `Check that the server is up and that ${target.variable} is right.`
    throw isAppError(error) ? error : cannotConnect(target, error, advice)
  }
}

async function createDatabase(target: PostgresTarget): Promise<void> {
  const name = decodeURIComponent(parseUrl(target.connectionString).pathname.slice(1))
  const { client } = await openSession(otherDatabase(target, 'postgres'), NAME)
  await client.query(`CREATE DATABASE ${pg.escapeIdentifier(name)}`).finally(() => client.end())
}

/** A DIRECT_URL that was left in .env.server must not get another database migrated, or reset. */
async function assertSameDatabase(
  direct: Session,
  { label }: PostgresTarget,
  url: string,
): Promise<void> {
  const pooled = readPostgresUrl(url)
  const { client, backend } = await openSession(pooled, NAME).catch(explain(pooled))
  destroy(client)
  if (backend.server === direct.backend.server && backend.database === direct.backend.database)
    return
  throw userError(
    `DIRECT_URL (${label}) leads to another database than DATABASE_URL (${pooled.label}). Nothing was changed. Correct DIRECT_URL, or unset it.`,
  )
}
