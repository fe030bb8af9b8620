import { isStoredPassword } from '../secrets/stored-password.js'
import { plainValue, type UserWrite } from './find-user-writes.js'
import { readBeside, type QueryParams } from './prisma-internals.js'
import type { Table, UserRow } from './tables.js'

/**
 * Takes the password out of each update that only repeats the stored hash, as in
 * `data: { password: user.password }`. Hashing that would lock the user out. It is never written as
 * it came, so no client can plant a hash of their own.
 */
export async function dropWrittenBackHashes(
  writes: readonly UserWrite[],
  users: Table<UserRow>,
  params: QueryParams,
): Promise<void> {
  for (const { kind, data, uniqueWhere } of writes) {
    const password = plainValue(data.password)
    if (kind !== 'update' || !isStoredPassword(password)) continue
    const select = { password: true }
    // Which row a nested or many-row update will reach is not known, so there any user's hash counts.
    const lookup = uniqueWhere
      ? users.findUnique({ where: uniqueWhere, select })
      : users.findFirst({ where: { password }, select })
    const user = await readBeside(params, lookup)
    if (user?.password === password) delete data.password
  }
}
