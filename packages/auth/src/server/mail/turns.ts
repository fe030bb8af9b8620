// One mail of each kind goes to an address in a minute. A turn is marked with the time of the order
// that took it, so an order that is tried again after a crash knows its own.
import type { MailOrder } from '../context/context.js'
import type { Tables, UserRow } from '../database/tables.js'
import { trusted } from '../database/write-options.js'
import { normalizeEmail } from '../rules/address.js'
import { digest } from '../secrets/random.js'

export const mailInterval = 60 * 1000

export interface Turn {
  /** One conditional write, so that of several simultaneous orders only one gets it. */
  take(): Promise<boolean>
  /** After a failed send, so that the person's next request is not ignored. */
  giveBack(): Promise<unknown>
}

/** A turn that is kept in a field of the user. */
export function userTurn({ users }: Tables, user: UserRow, field: string, at: number): Turn {
  const mine = { [field]: new Date(at) }
  const isFree = [{ [field]: null }, { [field]: { lte: new Date(at - mailInterval) } }, mine]
  return {
    async take() {
      // With another password the link would be dead on arrival, and must not take a live one's turn.
      const where = { id: user.id, password: user.password, OR: isFree }
      return (await users.updateMany({ where, data: mine, ...trusted })).count > 0
    },
    giveBack: () =>
      users.updateMany({ where: { id: user.id, ...mine }, data: { [field]: null }, ...trusted }),
  }
}

/** A turn that is kept in AuthRateLimit, as the address may have no user. */
export function addressTurn({ rateLimits }: Tables, order: MailOrder, at: number): Turn {
  const id = turnId(order)
  const mine = { expiresAt: new Date(at + mailInterval) }
  return {
    async take() {
      await rateLimits.upsert({
        where: { id },
        create: { id, count: 1, ...mine },
        update: { count: 1 },
      })
      const where = { id, OR: [{ expiresAt: { lte: new Date(at) } }, mine] }
      return (await rateLimits.updateMany({ where, data: mine })).count > 0
    },
    giveBack: () => rateLimits.deleteMany({ where: { id, ...mine } }),
  }
}

/** Once a link has been used, its owner may have the next one at once. */
export async function freeTurn({ rateLimits }: Tables, order: MailOrder): Promise<void> {
  await rateLimits.deleteMany({ where: { id: turnId(order) } })
}

function turnId({ kind, to }: MailOrder): string {
  return `mail:${digest(`${kind}:${normalizeEmail(to)}`)}`
}
