import { randomBytes } from 'node:crypto'
import { findLinks } from '../message/links.js'
import { sizeOf } from '../message/message.js'
import type { EmailProvider, Message } from '../types.js'

export const INBOX_PATH = '/_app/mail'

const MAX_MESSAGES = 100
const MAX_BYTES = 50 * 1024 * 1024
const MAX_PRINTED_LINKS = 10

export interface StoredMessage extends Message {
  id: string
  date: Date
  links: string[]
  size: number
}

/** Newest first. A reload evaluates the app's modules again, but not this one. */
export const inbox: StoredMessage[] = []

/** Keeps mail for the inbox page, and prints its links. */
export function createInboxProvider(
  appUrl: string,
  log: { info(message: string): void },
): EmailProvider {
  return {
    name: 'inbox',
    async send(message) {
      const id = randomBytes(6).toString('hex')
      const links = findLinks(message)
      inbox.unshift({ ...message, id, date: new Date(), links, size: sizeOf(message) })
      let total = 0
      const firstTooMany = inbox.findIndex(
        ({ size }, index) => index >= MAX_MESSAGES || (total += size) > MAX_BYTES,
      )
      if (firstTooMany !== -1) inbox.splice(firstTooMany)

      const lines = [
        `Mail to ${message.to.map(({ email }) => email).join(', ')}: ${message.subject}`,
        ...links.slice(0, MAX_PRINTED_LINKS).map((link) => `  Link   ${link}`),
        `  Inbox  ${appUrl}${INBOX_PATH}/${id}`,
      ]
      log.info(lines.join('\n'))
      return { id }
    },
  }
}
