import type { Table, UserRow } from '../database/tables.js'
import { trusted } from '../database/write-options.js'
import { hashCost, spendHashing } from '../secrets/hash.js'
import { costlyPrefixes } from '../secrets/stored-password.js'

/** Wasp 0.11's cost. One odd hash must not make every failed login dearer than that. */
const maxCost = 65_536

/**
 * Gives the function to call when a login has failed against `hash`, or for want of one. It adds the
 * work that a costlier hash would have taken, so that users who have one do not stand out.
 */
export function evenOutFailures(users: Table<UserRow>): (hash: unknown) => Promise<void> {
  let highest = 0
  let hasLooked = false

  return async (hash) => {
    if (!hasLooked) {
      const OR = costlyPrefixes.map((startsWith) => ({ password: { startsWith } }))
      const costly = await users.findFirst({ where: { OR }, ...trusted })
      highest = Math.max(highest, hashCost(costly?.password))
      hasLooked = true
    }
    const spent = hashCost(hash)
    highest = Math.min(Math.max(highest, spent), maxCost)
    await spendHashing(highest - spent)
  }
}
