import { extname } from 'node:path'
import { EmailError } from '../email-error.js'
import type { Attachment, Message } from '../types.js'
import { oneLine } from './address.js'

const CONTENT_TYPES = new Map([
  ['.csv', 'text/csv'],
  ['.gif', 'image/gif'],
  ['.html', 'text/html'],
  ['.ics', 'text/calendar'],
  ['.jpeg', 'image/jpeg'],
  ['.jpg', 'image/jpeg'],
  ['.json', 'application/json'],
  ['.pdf', 'application/pdf'],
  ['.png', 'image/png'],
  ['.svg', 'image/svg+xml'],
  ['.txt', 'text/plain'],
  ['.webp', 'image/webp'],
  ['.zip', 'application/zip'],
])

/** Only content that was handed over is attached: never a path or a URL. */
export function readAttachment(input: Attachment, index: number): Message['attachments'][number] {
  const refuse = (rule: string) => new EmailError('invalid', `\`attachments[${index}]\` ${rule}.`)
  const { filename, content, contentId, contentType: givenType } = input ?? {}
  if (typeof filename !== 'string' || !oneLine(filename)) throw refuse('needs a `filename`')
  if (typeof content !== 'string' && !(content instanceof Uint8Array)) {
    throw refuse('needs `content`: a string or a Uint8Array. Read a file with readFile() first')
  }
  const contentType =
    givenType ?? CONTENT_TYPES.get(extname(filename).toLowerCase()) ?? 'application/octet-stream'
  if (!/^[\w.+-]+\/[\w.+-]+(; ?[\w-]+=[\w.+-]+)*$/.test(contentType)) {
    throw refuse('has a bad `contentType`. Give one such as application/pdf')
  }
  if (contentId !== undefined && !/^[\w.@-]{1,127}$/.test(contentId)) {
    throw refuse('has a bad `contentId`. Use letters, digits and . _ - @')
  }
  const bytes = typeof content === 'string' ? Buffer.from(content) : content
  return { filename: oneLine(filename), content: bytes, contentType, contentId }
}
