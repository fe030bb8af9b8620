import { domainToASCII, domainToUnicode } from 'node:url'

/** Far above any address that the rules allow. Punycode takes quadratic time. */
const longestToConvert = 1024

/**
 * The one form in which an address is checked, stored and mailed: trimmed, in lower case and NFKC,
 * with its domain in ASCII.
 *
 * @example
 * normalizeEmail(' Ann＠Bücher.example') // 'ann@xn--bcher-kva.example'
 */
export function normalizeEmail(email: string): string {
  if (email.length > longestToConvert) return email.trim().toLowerCase()
  const [local, domain] = splitAddress(email.normalize('NFKC').trim())
  // Letters only: domainToASCII would also decode `%61`, and cut the text at a slash.
  const isInternational = /[^!-~]/.test(domain) && /^[\p{L}\p{M}\p{N}.。-]+$/u.test(domain)
  const ascii = (isInternational && domainToASCII(domain)) || domain
  return (local + ascii).toLowerCase().normalize('NFKC')
}

/** The forms in which the address may have been stored, the closest to what was typed first. */
export function storedFormsOf(typed: string): string[] {
  const normal = normalizeEmail(typed)
  const [local, domain] = splitAddress(normal)
  const hasPunycode = domain.includes('xn--') && normal.length <= longestToConvert
  const unicode = local + ((hasPunycode && domainToUnicode(domain)) || domain)
  return [...new Set([typed, typed.trim().toLowerCase(), normal, unicode])]
}

/** The local part with its `@`, and the domain. */
function splitAddress(email: string): [string, string] {
  const start = email.lastIndexOf('@') + 1
  return [email.slice(0, start), email.slice(start)]
}
