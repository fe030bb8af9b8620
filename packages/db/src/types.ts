import type { Schema } from './schema/types.js'

/** The models that a call read and wrote. `*` stands for all of them. */
export interface Access {
  reads: Set<string>
  writes: Set<string>
  /** The session that the call came through, for as long as the call lasts. */
  session?: string | undefined
}

/** A committed write. */
export interface Change {
  /** `*` when anything may have changed: after raw SQL, or after a gap in the feed. */
  model: string
  /** `update` whenever the kind is unknown. */
  kind: 'create' | 'update' | 'delete'
  /** The row's primary key, when the write is known to have touched that row alone. */
  id?: string | number
}

export interface ChangeFeed {
  /** Hears this process's commits at once, and other processes' soon after. */
  subscribe(listener: (changes: readonly Change[]) => void): () => void
  /** False while commits by other processes could go unheard. */
  isLive(): boolean
}

export interface TransactionOptions {
  /** How long the transaction may last, in milliseconds. Default: 10,000. */
  timeout?: number
  /** SQLite is always serializable. */
  isolationLevel?: 'ReadCommitted' | 'RepeatableRead' | 'Serializable'
}

export interface DatabaseLog {
  info(message: string, fields?: Record<string, unknown>): void
  warn(message: string, fields?: Record<string, unknown>): void
  error(message: string, fields?: Record<string, unknown>): void
}

export interface Database<Client extends object = object> {
  /** The Prisma client. Inside `transaction`, its calls join that transaction. */
  readonly client: Client
  readonly schema: Schema
  readonly url: string
  readonly changes: ChangeFeed
  /** Runs `work`, and adds to `access` whatever it reads and commits through `client`. */
  track<T>(access: Access, work: () => T): T
  /** Runs `work` in a transaction. A nested call joins the outer one. */
  transaction<T>(work: () => Promise<T>, options?: TransactionOptions): Promise<T>
  /** Runs SQL that is not counted as a read or a write, in the current transaction if there is one. */
  untrackedSql(sql: string, values?: readonly unknown[]): Promise<unknown[]>
  inTransaction(): boolean
  /** The `session` of the innermost `track` that has one. */
  callerSession(): string | undefined
  /** Runs `work` outside the caller's transaction and tracking: for background work. */
  detached<T>(work: () => T): T
  /** Whether the database answers within two seconds. Never rejects. */
  ping(): Promise<boolean>
  /** A view whose client is wrapped by each function in turn. It shares the pool and the feed. */
  extend(wrappers: readonly ((client: object, schema: Schema) => object)[]): Database<Client>
  /** Closes the connections, for every view. */
  close(): Promise<void>
}
