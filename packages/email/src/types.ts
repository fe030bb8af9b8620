export interface Mailbox {
  name?: string | undefined
  email: string
}

/** One address: `ann@example.com`, `Ann <ann@example.com>` or `{ name, email }`. */
export type Address = string | Mailbox

export interface Attachment {
  filename: string
  /** A string is sent as UTF-8 text. */
  content: string | Uint8Array
  /** Default: by the file's extension, for common ones. */
  contentType?: string | undefined
  /** Makes it an inline file, which the HTML shows with `<img src="cid:...">`. */
  contentId?: string | undefined
}

interface Envelope {
  to: Address | readonly Address[]
  subject: string
  from?: Address | undefined
  cc?: Address | readonly Address[] | undefined
  bcc?: Address | readonly Address[] | undefined
  replyTo?: Address | undefined
  attachments?: readonly Attachment[] | undefined
}

/** What `send` takes. It needs `text`, `html` or both. */
export type Email = Envelope &
  ({ text: string; html?: string | undefined } | { text?: string | undefined; html: string })

/** An email as providers get it: checked, with no line break in a header and no recipient twice. */
export interface Message {
  from: Mailbox
  to: Mailbox[]
  cc: Mailbox[]
  bcc: Mailbox[]
  replyTo: Mailbox | undefined
  subject: string
  text: string | undefined
  html: string | undefined
  attachments: {
    filename: string
    content: Uint8Array
    contentType: string
    contentId: string | undefined
  }[]
}

export interface SendResult {
  /** The provider's name, or `inbox` under `app dev`. */
  provider: string
  /** The provider's id for the message, if it gives one. */
  id: string | undefined
  accepted: string[]
  /** An SMTP server may refuse some recipients and take the message for the rest. */
  rejected: string[]
}

/**
 * A way to deliver mail.
 *
 * @example
 * const provider: EmailProvider = {
 *   name: 'postbox',
 *   send: async (message, { signal }) => ({ id: await postbox.deliver(message, signal) }),
 * }
 */
export interface EmailProvider {
  name: string
  /** Makes one attempt. Throw `new EmailError('unavailable', ...)` to have it retried. */
  send(
    message: Message,
    options: { signal: AbortSignal },
  ): Promise<{ id?: string | undefined; rejected?: readonly string[] } | void>
  /** Throws if a setting is missing or bad. An app calls it before it starts. */
  checkSettings?(): void
  /** False for a fake, whose mail reaches nobody. */
  canDeliver?: boolean
}
