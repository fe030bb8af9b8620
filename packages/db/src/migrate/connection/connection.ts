import { userError } from '../../errors.js'
import type { Provider } from '../../schema/types.js'

/** One session with a database. */
export interface Connection {
  provider: Provider
  /** Parameters are `$1`, `$2`, ... in that order, each used once. */
  query<Row>(sql: string, params?: readonly string[]): Promise<Row[]>
  run(sql: string): Promise<void>
  /**
   * On PostgreSQL: takes the advisory lock whose key is the SQL expression `key`, if it is free. It
   * is held until the connection ends, however it ends.
   */
  tryLock?(key: string): Promise<boolean>
  close(): Promise<void>
}

export const LOCK_TIMEOUT_MS = 10 * 60_000

export function lockTimeoutError(): Error {
  return userError(
    `Another process has kept the database locked for ${LOCK_TIMEOUT_MS / 60_000} minutes. ` +
      'Let it finish, or stop it, then try again.',
  )
}
