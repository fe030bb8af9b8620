import { isStoredPassword } from '../password/stored-password.js'
import { plainValue, type UserWrite } from './find-user-writes.js'
import type { Table, UserRow } from './tables.js'

type Lookup = Promise<UserRow | null> & {
  requestTransaction(transaction: object): Promise<UserRow | null>
}

/**
 * Takes the password out of each update that only repeats the stored hash, as in
 * `data: { password: user.password }`. Hashing that would lock the user out. It is never written as
 * it came, so no client can plant a hash of their own.
 */
export async function dropWrittenBackHashes(
  writes: readonly UserWrite[],
  users: Table<UserRow>,
  transaction: { kind: string } | undefined,
): Promise<void> {
  for (const { kind, data, uniqueWhere } of writes) {
    const password = plainValue(data.password)
    if (kind !== 'update' || !isStoredPassword(password)) continue
    const select = { password: true }
    // Which row a nested or many-row update will reach is not known, so there any user's hash counts.
    const lookup = (
      uniqueWhere
        ? users.findUnique({ where: uniqueWhere, select })
        : users.findFirst({ where: { password }, select })
    ) as Lookup
    // Outside the caller's interactive transaction, the read would wait for its end on SQLite.
    const user = await (transaction?.kind === 'itx'
      ? lookup.requestTransaction(transaction)
      : lookup)
    if (user?.password === password) delete data.password
  }
}
