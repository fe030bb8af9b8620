import { isRecord } from '@app/kit'
import { pathOf } from '../config/methods.js'
import type { EmailContent } from '../config/types.js'
import type { AuthContext, MailOrder } from '../context/context.js'
import { digest } from '../secrets/random.js'
import { letterFor } from './letters.js'
import { issueToken } from './tokens.js'

/** An order, with the time at which it counts as made. */
export interface DatedOrder extends MailOrder {
  at: number
}

/** Makes one attempt at an order. The token is made only now, and is kept nowhere but in the mail. */
export async function sendOrder(auth: AuthContext, order: DatedOrder): Promise<void> {
  const letter = await letterFor(auth, order, order.at)
  if (!letter || (await letter.turn?.take()) === false) return
  const { link, to } = letter
  const { email, magicLink } = auth.config.methods
  let token: string | undefined
  try {
    token = link && (await issueToken(auth.tables, link.purpose, link.subject))
    const path = link && `${pathOf(link.route)}?token=${token}${link.search ?? ''}`
    const { subject, text, html } = await letter.write(path ? new URL(auth.appUrl + path).href : '')
    const from = letter.from ?? email?.fromField ?? magicLink?.fromField
    await auth.emailSender?.send({ ...({ subject, text, html } as EmailContent), to, from })
  } catch (error) {
    await letter.turn?.giveBack()
    const isUnsent = isRecord(error) && error.maybeSent === false
    if (token && isUnsent) await auth.tables.tokens.deleteMany({ where: { id: digest(token) } })
    throw error
  }
}

/** Whether the same mail would fail in the same way. */
export function isHopeless(error: unknown): boolean {
  return isRecord(error) && (error.code === 'invalid' || error.code === 'rejected')
}
