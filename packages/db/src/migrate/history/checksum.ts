import { createHash } from 'node:crypto'

export function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex')
}

/**
 * The checksums that count as this script, the one to record first. Prisma records the SHA-256 of
 * the file, and like Prisma we take no change of line endings for an edit.
 */
export function checksumsOf(text: string, hasBom: boolean): [string, ...string[]] {
  const lf = text.replaceAll('\r\n', '\n')
  const crlf = lf.replaceAll('\n', '\r\n')
  // Mixed endings do not survive a checkout, so they are recorded in a form that can be rebuilt.
  const recorded = (hasBom ? '\uFEFF' : '') + (text === crlf ? crlf : lf)
  const others = [...new Set([text, lf, crlf])].flatMap((form) => [form, `\uFEFF${form}`])
  return [sha256(recorded), ...others.map(sha256)]
}
