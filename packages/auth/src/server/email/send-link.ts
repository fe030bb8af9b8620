import type { ClientRoute, EmailContent, EmailMethod } from '../config/types.js'
import type { AuthContext } from '../context/context.js'
import type { UserRow } from '../database/tables.js'
import { trusted } from '../database/write-options.js'
import { passwordResetMail, verificationMail } from '../mail/default-mails.js'
import { issueToken, type Purpose } from '../mail/tokens.js'

export const mailInterval = 60 * 1000

const sentAtFields = {
  'verify-email': 'emailVerificationSentAt',
  'reset-password': 'passwordResetSentAt',
}

export function pathOf(route: ClientRoute): string {
  return typeof route === 'string' ? route : route.path
}

/**
 * Mails the user a link, unless one of this kind went out in the last minute. Delivery goes on in
 * the background, so that its time and its failure tell the caller nothing.
 */
export async function sendLink(
  auth: AuthContext,
  method: EmailMethod,
  user: UserRow,
  purpose: Purpose,
): Promise<void> {
  const field = sentAtFields[purpose]
  const now = Date.now()
  // One conditional write, so that of several simultaneous requests only one gets the turn.
  const turn = await auth.tables.users.updateMany({
    where: {
      id: user.id,
      // If this has changed, the link would be dead on arrival, and must not take a live one's turn.
      password: user.password,
      OR: [{ [field]: null }, { [field]: { lte: new Date(now - mailInterval) } }],
    },
    data: { [field]: new Date(now) },
    ...trusted,
  })
  if (turn.count === 0) return

  const token = await issueToken(auth.tables, user, purpose)
  auth.background.run(`send the ${purpose} mail`, async () => {
    const { subject, text, html } = await write(auth, method, purpose, token)
    const content = { subject, text, html } as EmailContent
    await auth.emailSender?.send({ ...content, to: user.email!, from: method.fromField })
  })
}

async function write(
  { appUrl, title }: AuthContext,
  { emailVerification, passwordReset }: EmailMethod,
  purpose: Purpose,
  token: string,
): Promise<EmailContent> {
  const linkTo = (route: ClientRoute): string =>
    new URL(`${appUrl}${pathOf(route)}?token=${token}`).href
  if (purpose === 'verify-email') {
    const link = linkTo(emailVerification.clientRoute)
    const content = await emailVerification.getEmailContentFn?.({ verificationLink: link })
    return content ?? verificationMail(title, link)
  }
  const link = linkTo(passwordReset.clientRoute)
  const content = await passwordReset.getEmailContentFn?.({ passwordResetLink: link })
  return content ?? passwordResetMail(title, link)
}
