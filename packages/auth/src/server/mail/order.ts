import { setTimeout as sleep } from 'node:timers/promises'
import type { AuthContext, MailOrder } from '../context/context.js'
import type { UserRow } from '../database/tables.js'
import { isStorable } from '../fields.js'
import { accountStamp } from '../secrets/stored-password.js'

/** Orders a mail that only some addresses will get, and takes as long for any of them. */
export async function orderQuietly(auth: AuthContext, order: MailOrder): Promise<void> {
  // The work that this starts is longer for a known address, and would hold up a prompt answer.
  const pause = sleep(100)
  if (order.to.length <= 1024 && isStorable(order.to)) await auth.orderMail(order)
  await pause
}

/** Orders a verification link that is dropped if the account changes before it is sent. */
export function orderVerification(auth: AuthContext, user: UserRow, delay?: number): Promise<void> {
  const account = { id: user.id, stamp: accountStamp(user) }
  return auth.orderMail({ kind: 'verify-email', to: user.email!, account }, delay)
}
