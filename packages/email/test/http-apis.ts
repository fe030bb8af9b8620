// The three HTTP APIs as their references describe them: paths, credentials, fields and replies.
import addressparser from 'nodemailer/lib/addressparser'
import type { EmailProvider } from '../src/index.js'
import { mailgun } from '../src/providers/mailgun.js'
import { resend } from '../src/providers/resend.js'
import { sendgrid } from '../src/providers/sendgrid.js'

export const KEY = 'SG.right'
const mailboxes = (header: unknown) =>
  [header ?? []]
    .flat()
    .flatMap((text) => addressparser(text as string, { flatten: true }))
    .map(({ name, address }) => (name ? { name, email: address } : { email: address }))
export const file = (type: string, name: string, cid: string | undefined, bytes: Buffer) => ({
  type,
  name: cid ? `cid:${cid}` : name,
  hex: bytes.toString('hex'),
})

export type Reply = [status: number, body: unknown, headers?: Record<string, string>]
export interface Api {
  path: string
  authorization: string
  provider(apiKey: string, apiUrl: string): EmailProvider
  replies: Record<'accept' | 'unauthorized' | 'busy' | 'refuse', Reply>
  /** Returns nothing for a request that breaks one of the API's documented rules. */
  read(body: Response): Promise<object | undefined>
}

export const sendgridApi: Api = {
  path: '/v3/mail/send',
  authorization: `Bearer ${KEY}`,
  provider: (apiKey, apiUrl) => sendgrid({ apiKey, apiUrl }),
  replies: {
    accept: [202, '', { 'x-message-id': 'sg-1' }],
    unauthorized: [401, { errors: [{ message: 'Bad grant', field: null }] }],
    busy: [429, { errors: [{ message: 'too many requests', field: null }] }],
    refuse: [400, { errors: [{ message: 'No such mailbox', field: 'personalizations.0.to' }] }],
  },
  async read(body) {
    const {
      personalizations,
      from,
      reply_to,
      subject,
      content,
      attachments = [],
    } = await body.json()
    const { to, cc, bcc } = personalizations[0]
    const all = [to, cc ?? [], bcc ?? []].flat()
    const types = content.map((part: any) => part.type)
    const isValid =
      new Set(all.map(({ email }) => email.toLowerCase())).size === all.length &&
      !all.some(({ name }) => /[,;]/.test(name ?? '')) &&
      ![to, cc, bcc].some((list) => list?.length === 0) &&
      types.indexOf('text/plain') <= 0
    if (!isValid) return undefined
    return {
      from: [from],
      to,
      cc: cc ?? [],
      bcc: (bcc ?? []).map(({ email }: any) => email),
      replyTo: reply_to ? [reply_to] : [],
      subject,
      text: content[types.indexOf('text/plain')]?.value,
      html: content[types.indexOf('text/html')]?.value,
      files: attachments.map((it: any) =>
        file(it.type, it.filename, it.content_id, Buffer.from(it.content, 'base64')),
      ),
    }
  },
}

export const mailgunApi: Api = {
  path: '/v3/mg.example.com/messages',
  authorization: `Basic ${btoa(`api:${KEY}`)}`,
  provider: (apiKey, apiUrl) => mailgun({ apiKey, apiUrl, domain: 'mg.example.com' }),
  replies: {
    accept: [200, { id: '<1@mg.example.com>', message: 'Queued. Thank you.' }],
    unauthorized: [401, 'Forbidden'],
    busy: [429, { message: 'Too many requests' }],
    refuse: [400, { message: 'No such mailbox' }],
  },
  async read(body) {
    const form = await body.formData()
    const files = ['attachment', 'inline'].flatMap((field) =>
      (form.getAll(field) as File[]).map(async (it) =>
        file(
          it.type,
          it.name,
          field === 'inline' ? it.name : undefined,
          Buffer.from(await it.arrayBuffer()),
        ),
      ),
    )
    return {
      from: mailboxes(form.getAll('from')),
      to: mailboxes(form.getAll('to')),
      cc: mailboxes(form.getAll('cc')),
      bcc: mailboxes(form.getAll('bcc')).map(({ email }) => email),
      replyTo: mailboxes(form.getAll('h:Reply-To')),
      subject: form.get('subject'),
      text: (form.get('text') as string | null)?.replaceAll('\r\n', '\n'),
      html: form.get('html') ?? undefined,
      files: await Promise.all(files),
    }
  },
}

export const resendApi: Api = {
  path: '/emails',
  authorization: `Bearer ${KEY}`,
  provider: (apiKey, apiUrl) => resend({ apiKey, apiUrl }),
  replies: {
    accept: [200, { id: 're-1' }],
    unauthorized: [
      401,
      { statusCode: 401, name: 'validation_error', message: 'API key is invalid' },
    ],
    busy: [
      429,
      { name: 'rate_limit_exceeded', message: 'Too many requests' },
      { 'retry-after': '0' },
    ],
    refuse: [422, { statusCode: 422, name: 'validation_error', message: 'No such mailbox' }],
  },
  async read(body) {
    const { from, to, cc, bcc, reply_to, subject, text, html, attachments = [] } = await body.json()
    return {
      from: mailboxes(from),
      to: mailboxes(to),
      cc: mailboxes(cc),
      bcc: mailboxes(bcc).map(({ email }) => email),
      replyTo: mailboxes(reply_to),
      subject,
      text,
      html,
      files: attachments.map((it: any) =>
        file(it.content_type, it.filename, it.content_id, Buffer.from(it.content, 'base64')),
      ),
    }
  },
}
