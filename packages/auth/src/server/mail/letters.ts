import type { ClientRoute, EmailContent, GetEmailChangeContentFn } from '../config/types.js'
import type { AuthContext, MailOrder } from '../context/context.js'
import type { UserRow } from '../database/tables.js'
import { normalizeEmail } from '../rules/address.js'
import { accountStamp } from '../secrets/stored-password.js'
import { findUser } from '../user/find-user.js'
import {
  magicLinkMail,
  newAddressMail,
  oldAddressMail,
  passwordResetMail,
  verificationMail,
} from './default-mails.js'
import { isWantedAddress, type LinkPurpose, type LinkSubject } from './tokens.js'
import { addressTurn, userTurn, type Turn } from './turns.js'

/** What an order comes to, as things stand when it is sent. */
export interface Letter {
  to: string
  from?: { name?: string; email: string } | undefined
  /** Without one, the mail always goes. */
  turn?: Turn
  link?: { purpose: LinkPurpose; subject: LinkSubject; route: ClientRoute; search?: string }
  write(link: string): Promise<EmailContent>
}

/** Undefined when there is nobody to write to, or no longer a reason. */
export async function letterFor(
  auth: AuthContext,
  order: MailOrder,
  at: number,
): Promise<Letter | undefined> {
  const { kind, account, to } = order
  const user = account && (await auth.tables.users.findUnique({ where: { id: account.id } }))
  if (account && (!user || accountStamp(user) !== account.stamp)) return undefined

  if (kind === 'verify-email' || kind === 'reset-password') {
    const owner = user ?? (await findUser(auth, 'email', to))
    if (!owner) return undefined
    return (kind === 'verify-email' ? verificationLetter : resetLetter)(auth, owner, at)
  }
  if (kind === 'magic-link') return magicLetter(auth, order, at)
  return user ? newAddressLetter(auth, order, user, at) : oldAddressLetter(auth, order, at)
}

function verificationLetter(auth: AuthContext, user: UserRow, at: number): Letter | undefined {
  if (!auth.config.methods.email || user.isEmailVerified) return undefined
  const { clientRoute, getEmailContentFn } = auth.config.methods.email.emailVerification
  return {
    to: user.email!,
    turn: userTurn(auth.tables, user, 'emailVerificationSentAt', at),
    link: { purpose: 'verify-email', subject: { user }, route: clientRoute },
    write: async (link) =>
      (await getEmailContentFn?.({ verificationLink: link })) ?? verificationMail(auth.title, link),
  }
}

function resetLetter(auth: AuthContext, user: UserRow, at: number): Letter | undefined {
  if (!auth.config.methods.email) return undefined
  const { clientRoute, getEmailContentFn } = auth.config.methods.email.passwordReset
  return {
    to: user.email!,
    turn: userTurn(auth.tables, user, 'passwordResetSentAt', at),
    link: { purpose: 'reset-password', subject: { user }, route: clientRoute },
    write: async (link) =>
      (await getEmailContentFn?.({ passwordResetLink: link })) ??
      passwordResetMail(auth.title, link),
  }
}

async function magicLetter(
  auth: AuthContext,
  order: MailOrder,
  at: number,
): Promise<Letter | undefined> {
  const method = auth.config.methods.magicLink
  const user = await findUser(auth, 'email', order.to)
  if (!method || (!user && method.allowSignup === false)) return undefined
  const address = user?.email ?? normalizeEmail(order.to)
  return {
    to: address,
    from: method.fromField,
    turn: addressTurn(auth.tables, order, at),
    link: { purpose: 'magic-link', subject: { user, address }, route: method.clientRoute },
    write: async (link) =>
      (await method.getEmailContentFn?.({ magicLink: link })) ?? magicLinkMail(auth.title, link),
  }
}

async function newAddressLetter(
  auth: AuthContext,
  order: MailOrder,
  user: UserRow,
  at: number,
): Promise<Letter | undefined> {
  const { email, magicLink } = auth.config.methods
  const route = email?.emailVerification.clientRoute ?? magicLink?.clientRoute
  const { to } = order
  if (!route || !(await isWantedAddress(auth.tables, user, to))) return undefined
  if (await findUser(auth, 'email', to)) return undefined
  const search = '&purpose=change-email'
  return {
    to,
    turn: addressTurn(auth.tables, order, at),
    link: { purpose: 'change-email', subject: { user, address: to }, route, search },
    write: async (link) =>
      (await ownChangeMail(auth, { step: 'confirm', newEmail: to, link })) ??
      newAddressMail(auth.title, link),
  }
}

function oldAddressLetter(auth: AuthContext, order: MailOrder, at: number): Letter {
  const { to, newEmail = '' } = order
  const step = order.kind === 'email-changed' ? 'done' : 'asked'
  return {
    to,
    ...(step === 'asked' && { turn: addressTurn(auth.tables, order, at) }),
    write: async () =>
      (await ownChangeMail(auth, { step, newEmail })) ?? oldAddressMail(auth.title, newEmail, step),
  }
}

async function ownChangeMail(
  { config: { account } }: AuthContext,
  params: Parameters<GetEmailChangeContentFn>[0],
): Promise<EmailContent | undefined> {
  return account ? account.getEmailContentFn?.(params) : undefined
}
