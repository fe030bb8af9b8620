import type { HostDatabase, PostgresConnections } from '@app/kit/server'

interface Tally {
  /** The calls in this window, the new one included. */
  count: number
  secondsLeft: number
}

/** Keeps the counts of `rateLimit`. */
export interface RateLimitStore {
  /** Adds one to the key's count, atomically. The first hit opens a window, whose end resets it. */
  hit(key: string, windowSeconds: number, limit: number): Tally | PromiseLike<Tally>
}

const MAX_KEYS = 100_000
const SWEEP_MS = 60_000

/** Counts by key, each until its window ends. Past `MAX_KEYS`, the oldest are forgotten. */
function createWindows() {
  const windows = new Map<string, { count: number; endsAt: number }>()
  let sweptAt = Date.now()

  function sweep(now: number): void {
    sweptAt = now
    for (const [key, { endsAt }] of windows) {
      if (endsAt <= now || windows.size > MAX_KEYS * 0.9) windows.delete(key)
    }
  }

  return {
    /** Adds one to the key's window, if it has an open one. */
    add(key: string): Tally | undefined {
      const window = windows.get(key)
      const secondsLeft = window ? (window.endsAt - Date.now()) / 1000 : 0
      return window && secondsLeft > 0 ? { count: ++window.count, secondsLeft } : undefined
    },
    open(key: string, tally: Tally): Tally {
      const now = Date.now()
      if (windows.size >= MAX_KEYS || now - sweptAt > SWEEP_MS) sweep(now)
      windows.set(key, { count: tally.count, endsAt: now + tally.secondsLeft * 1000 })
      return tally
    },
  }
}

function memoryStore(): RateLimitStore {
  const { add, open } = createWindows()
  return { hit: (key, secondsLeft) => add(key) ?? open(key, { count: 1, secondsLeft }) }
}

// A schema of its own keeps the table out of the app's migrations. Unlogged, it costs no disk flush.
const CREATE = `
  SELECT pg_advisory_xact_lock(hashtext('app_rate_limit'));
  CREATE SCHEMA IF NOT EXISTS app_rate_limit;
  CREATE UNLOGGED TABLE IF NOT EXISTS app_rate_limit.counter (
    key bytea PRIMARY KEY, count bigint NOT NULL, ends_at timestamptz NOT NULL)`

const HIT = `
  INSERT INTO app_rate_limit.counter AS old
  VALUES (sha256(convert_to($1, 'UTF8')), 1, now() + make_interval(secs => $2))
  ON CONFLICT (key) DO UPDATE SET
    count = CASE WHEN old.ends_at > now() THEN old.count + 1 ELSE 1 END,
    ends_at = CASE WHEN old.ends_at > now() THEN old.ends_at ELSE excluded.ends_at END
  RETURNING count::float8 AS "count", extract(epoch FROM ends_at - now())::float8 AS "secondsLeft"`

const SWEEP = `
  DELETE FROM app_rate_limit.counter WHERE key IN (
    SELECT key FROM app_rate_limit.counter WHERE ends_at < now() FOR UPDATE SKIP LOCKED)`

const UNDEFINED_TABLE = '42P01'

function postgresStore(postgres: PostgresConnections): RateLimitStore {
  // Not the app's pool: a count must outlive the caller's transaction, and never wait behind it.
  const pool = postgres.pool('rate-limit', { max: 2 })
  const lockedOut = createWindows()
  let sweptAt = 0

  async function count(key: string, seconds: number): Promise<Tally> {
    return (await pool.query<Tally>(HIT, [`${postgres.schema} ${key}`, seconds])).rows[0]!
  }

  async function createTable(): Promise<void> {
    await pool
      .transaction((connection) => connection.query(CREATE))
      .catch((cause: Error) => {
        throw new Error(
          `\`rateLimit\` could not create its table (${cause.message}). Grant the app's role CREATE on the database, or run this once as a role that has it, and let the app's role use the table:${CREATE}`,
          { cause },
        )
      })
  }

  return {
    async hit(key, seconds, limit) {
      // A caller who is known to be over the limit costs no SQL.
      const known = lockedOut.add(key)
      if (known) return known
      const tally = await count(key, seconds).catch(async (error: { code?: string }) => {
        if (error.code !== UNDEFINED_TABLE) throw error
        await createTable()
        return count(key, seconds)
      })
      if (Date.now() - sweptAt > SWEEP_MS) {
        sweptAt = Date.now()
        // What one sweep fails to remove, the next one will.
        pool.query(SWEEP).catch(() => {})
      }
      return tally.count >= limit ? lockedOut.open(key, tally) : tally
    },
  }
}

const stores = new WeakMap<object, RateLimitStore>()

/** One store for each database, so that every way of calling shares the counts. */
export function defaultStore(
  database: HostDatabase | undefined,
  db: object | undefined,
): RateLimitStore {
  const owner = database?.postgres ?? database?.client ?? db ?? stores
  let store = stores.get(owner)
  if (!store) {
    store = database?.postgres ? postgresStore(database.postgres) : memoryStore()
    stores.set(owner, store)
  }
  return store
}
