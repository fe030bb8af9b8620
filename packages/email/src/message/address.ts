import { domainToASCII } from 'node:url'
import { EmailError } from '../email-error.js'
import type { Mailbox } from '../types.js'

const MAX_ADDRESS_LENGTH = 254
const MAX_NAME_LENGTH = 256
/** Nothing that means anything in a header, on either side of one `@`. */
const ADDRESS = /^[^\s\p{C}@<>()[\]\\,;:"]+@[\p{L}\p{M}\p{N}_.-]+$/u

/** Turns line breaks and other control characters into a space, so that text stays in its header. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim()
}

/** Reads one address. `field` names it in errors. */
export function parseAddress(input: unknown, field: string): Mailbox {
  const { name, email } =
    typeof input === 'string' ? split(input) : ((input ?? {}) as Partial<Mailbox>)
  const address = typeof email === 'string' ? email.trim() : ''
  const [local, domain = ''] = address.split('@')
  if (address.length > MAX_ADDRESS_LENGTH || !ADDRESS.test(address) || !domainToASCII(domain)) {
    const shown = typeof email === 'string' ? JSON.stringify(email.slice(0, 80)) : 'missing'
    throw new EmailError(
      'invalid',
      `The address in \`${field}\` is ${shown}. Give one such as ann@example.com or { name, email }; for several, use an array.`,
    )
  }
  if (name != null && (typeof name !== 'string' || name.length > MAX_NAME_LENGTH)) {
    throw new EmailError(
      'invalid',
      `The name in \`${field}\` must be text of at most ${MAX_NAME_LENGTH} characters.`,
    )
  }
  const ascii = /^[\w.-]+$/.test(domain) ? address : `${local}@${domainToASCII(domain)}`
  const shownName = oneLine(name ?? '')
  return shownName ? { name: shownName, email: ascii } : { email: ascii }
}

/** All before `<` is the name, commas included, unless it looks like another address. */
function split(input: string): Mailbox {
  const text = input.trim()
  const start = text.lastIndexOf('<')
  if (start === -1 || !text.endsWith('>')) return { email: text }
  const [name, email] = [text.slice(0, start).trim(), text.slice(start + 1, -1)]
  if (name.length > 2 * MAX_NAME_LENGTH + 2) return { name, email }
  if (/^"(?:[^"\\]|\\.)*"$/.test(name)) {
    return { name: name.slice(1, -1).replace(/\\(.)/g, '$1'), email }
  }
  return /[<>]|@.*[,;]/s.test(name) ? { email: text } : { name, email }
}

/** Writes an address for a header, with the name quoted unless it is plain words. */
export function formatAddress({ name, email }: Mailbox): string {
  if (!name) return email
  return /^[\w ]+$/.test(name)
    ? `${name} <${email}>`
    : `"${name.replace(/["\\]/g, '\\$&')}" <${email}>`
}
