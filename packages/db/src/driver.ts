import type { Schema } from './schema/types.js'
import type { Change, DatabaseLog } from './types.js'

export interface DriverOptions {
  url: string
  schema: Schema
  log: DatabaseLog
  /** Called with what other processes have committed. */
  onChanges(changes: readonly Change[]): void
}

/** All that differs between SQLite and PostgreSQL. */
export interface Driver {
  /** A Prisma driver adapter. */
  adapter: object
  /** Tells other processes of a commit. */
  publish(changes: readonly Change[]): void
  isLive(): boolean
  ping(): Promise<boolean>
  close(): Promise<void>
}
