import type { SqlRunner } from '@app/kit/server'
import type { PublicKey } from '../live/tickets.js'

// In a schema of their own, which the app's migrations never see.
export const ATTACHMENTS = 'app_realtime.attachments'
const KEYS = 'app_realtime.keys'

// One query, hence one transaction. The lock is needed: IF NOT EXISTS fails in a race.
const CREATE = `
  SELECT pg_advisory_xact_lock(hashtext('app_realtime'));
  DO $$ BEGIN
    -- CREATE SCHEMA IF NOT EXISTS asks for the privilege even when there is nothing to do.
    IF to_regnamespace('app_realtime') IS NULL THEN CREATE SCHEMA app_realtime; END IF;
  END $$;
  CREATE TABLE IF NOT EXISTS ${ATTACHMENTS} (
    id bigserial PRIMARY KEY,
    created_at timestamptz NOT NULL DEFAULT now(),
    payload bytea NOT NULL
  );
  CREATE TABLE IF NOT EXISTS ${KEYS} (
    id text PRIMARY KEY,
    public_key bytea NOT NULL,
    seen_at timestamptz NOT NULL DEFAULT now()
  )`

const PUBLISH = `
  WITH pruned AS (DELETE FROM ${KEYS} WHERE seen_at < now() - interval '1 hour' AND id <> $1)
  INSERT INTO ${KEYS} (id, public_key) VALUES ($1, $2)
  ON CONFLICT (id) DO UPDATE SET seen_at = now()`

const UNDEFINED_TABLE = '42P01'

/** Records that this instance's key is in use. Makes the tables if they are missing. */
export async function publishKey(pool: SqlRunner, { id, der }: PublicKey): Promise<void> {
  try {
    await pool.query(PUBLISH, [id, der])
  } catch (error) {
    if ((error as { code?: string }).code !== UNDEFINED_TABLE) throw error
    await pool.query(CREATE)
    await pool.query(PUBLISH, [id, der])
  }
}

/** Looks keys up in batches, one query at a time, as any client can ask for any id. */
export function createKeyFinder(pool: SqlRunner): (id: string) => Promise<Buffer | undefined> {
  let previous: Promise<unknown> = Promise.resolve()
  let batch: { ids: string[]; rows: Promise<{ id: string; public_key: Buffer }[]> } | undefined

  function startBatch(): NonNullable<typeof batch> {
    const ids: string[] = []
    const rows = previous.then(async () => {
      batch = undefined
      const sql = `SELECT id, public_key FROM ${KEYS} WHERE id = ANY($1)`
      return (await pool.query<{ id: string; public_key: Buffer }>(sql, [ids])).rows
    })
    previous = rows.catch(() => {})
    return { ids, rows }
  }

  return async (id) => {
    const { ids, rows } = (batch ??= startBatch())
    ids.push(id)
    return (await rows).find((row) => row.id === id)?.public_key
  }
}
