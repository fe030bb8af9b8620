// What @app/db lends to plugins on PostgreSQL, so that none of them reads the URL or loads a driver.

export interface SqlResult<Row> {
  rows: Row[]
  rowCount: number | null
}

export interface SqlRunner {
  /** Parameters are `$1`, `$2`, and so on. With none, `sql` may hold several statements. */
  query<Row = Record<string, unknown>>(
    sql: string,
    values?: readonly unknown[],
  ): Promise<SqlResult<Row>>
}

/** Connections apart from the app's own. Their SQL joins no transaction and wakes no live query. */
export interface LentPool extends SqlRunner {
  /** Runs `work` in one transaction, which is rolled back if it throws. */
  transaction<T>(work: (connection: SqlRunner) => Promise<T>): Promise<T>
}

export interface Subscription {
  /** Resolves when the first attempt to listen has ended, however it did. */
  readonly attempted: Promise<void>
  stop(): void
}

export interface PoolState {
  /** `app` for the pool behind the Prisma client. */
  name: string
  max: number
  idle: number
  used: number
  /** The calls in the queue. */
  waiting: number
}

export interface PoolWait {
  pool: string
  milliseconds: number
  /** `refused`: the queue was too long. `left`: the caller had gone. `failed`: no connection. */
  outcome: 'served' | 'refused' | 'left' | 'failed'
}

export interface PostgresConnections {
  /** The PostgreSQL schema of the app's tables: the URL's `?schema=`, or `public`. */
  readonly schema: string
  /**
   * The pool of this name, made on first use and closed with the database. Calls are served in the
   * order in which they were made.
   *
   * @example
   * const { rows } = await database.postgres.pool('billing', { max: 2 }).query('SELECT now()')
   */
  pool(name: string, options: { max: number }): LentPool
  /** Hears a NOTIFY channel, and again after each reconnection. Notices of the gap are lost. */
  listen(channel: string, onPayload: (payload: string) => void): Subscription
  /** Every pool, as it is now. */
  pools(): PoolState[]
  /** Reports how long each call waited for a connection. Returns a function that stops it. */
  onWait(listener: (wait: PoolWait) => void): () => void
}

/** What a database call rejects with when it could get no connection in time. It ran no SQL. */
export interface DatabaseBusyError extends Error {
  name: 'DatabaseBusyError'
  retryAfterSeconds: number
}

/** Such an error is answered with 503 and `Retry-After`. */
export function isDatabaseBusy(error: unknown): error is DatabaseBusyError {
  return error instanceof Error && error.name === 'DatabaseBusyError'
}
