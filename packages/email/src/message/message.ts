import { EmailError } from '../email-error.js'
import type { Address, Email, Mailbox, Message } from '../types.js'
import { oneLine, parseAddress } from './address.js'
import { readAttachment } from './attachment.js'

const KEYS = ['to', 'subject', 'text', 'html', 'from', 'cc', 'bcc', 'replyTo', 'attachments']
const MAX_RECIPIENTS = 1000
/** Base64 adds a third, and the providers take 25 to 40 MB. */
const MAX_BYTES = 25 * 1024 * 1024

/** Checks an email once, so that every provider refuses and sends the same things. */
export function toMessage(email: Email, defaultFrom: Mailbox | undefined): Message {
  const unknownKey = Object.keys(email ?? {}).find((key) => !KEYS.includes(key))
  if (unknownKey) throw invalid(`An email has no \`${unknownKey}\`. It takes ${KEYS.join(', ')}.`)
  const { subject, text, html, replyTo, attachments = [] } = email ?? {}
  if (typeof subject !== 'string' || !oneLine(subject))
    throw invalid('The email needs a `subject`.')
  if ((!text && !html) || [text, html].some((body) => body != null && typeof body !== 'string')) {
    throw invalid('The email needs `text`, `html` or both, as strings.')
  }
  if (!Array.isArray(attachments)) throw invalid('`attachments` must be an array.')
  const from = email.from ? parseAddress(email.from, 'from') : defaultFrom
  if (!from) {
    throw invalid(
      'The email has no sender. Give it `from`, or give createEmailSender() `defaultFrom`.',
    )
  }

  const message: Message = {
    from,
    ...readRecipients(email),
    replyTo: replyTo ? parseAddress(replyTo, 'replyTo') : undefined,
    subject: oneLine(subject),
    text: text || undefined,
    html: html || undefined,
    attachments: attachments.map(readAttachment),
  }
  if (sizeOf(message) > MAX_BYTES) {
    throw invalid('The email and its attachments exceed 25 MB. Send a link to the files instead.')
  }
  return message
}

/** Keeps each address in the first list that has it: SendGrid refuses a repeat. */
function readRecipients(email: Email): Pick<Message, 'to' | 'cc' | 'bcc'> {
  const seen = new Set<string>()
  const read = (field: 'to' | 'cc' | 'bcc') => {
    const addresses: Address[] = [email[field] ?? []].flat()
    if (seen.size + addresses.length > MAX_RECIPIENTS) {
      throw invalid(`An email takes at most ${MAX_RECIPIENTS} recipients. Send several.`)
    }
    return addresses
      .map((address) => parseAddress(address, field))
      .filter((it) => !seen.has(it.email.toLowerCase()) && seen.add(it.email.toLowerCase()))
  }
  const to = read('to')
  if (to.length === 0) throw invalid('The email needs at least one address in `to`.')
  return { to, cc: read('cc'), bcc: read('bcc') }
}

export function sizeOf({ subject, text = '', html = '', attachments }: Message): number {
  const parts = [subject, text, html, ...attachments.map(({ content }) => content)]
  return parts.reduce((sum, part) => sum + Buffer.byteLength(part), 0)
}

function invalid(message: string): EmailError {
  return new EmailError('invalid', message)
}
