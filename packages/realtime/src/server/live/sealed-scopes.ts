import { createCipheriv, createHmac } from 'node:crypto'
import { isAnyRow, type RowRead } from '@app/kit/server'

// The rows that a ticket watches are encrypted: a query may look rows up by keys that its caller
// is never shown, and a digest of a small number is easy to reverse.
//
// Before encryption: [[model, {field: how many digests}], ...] as JSON, a line break, and then all
// the digests, four bytes each.

/** Proxies refuse large headers: nginx, by default, more than 4 kB in all. */
const MAX_BYTES = 1200
const IV_BYTES = 16

type Outline = [model: string, counts: Record<string, number>][]

/**
 * The scopes of some reads as text, widened until they fit, or undefined if none is left. The same
 * reads give a session the same text, which no other session can compare with its own.
 */
export function sealScopes(
  reads: readonly RowRead[],
  secret: Buffer,
  session: string,
): string | undefined {
  let narrow = withoutWholeModels(reads)
  while (narrow.length > 0) {
    const plain = encode(narrow)
    if (plain.length <= MAX_BYTES) {
      const mac = createHmac('sha256', secret).update(`iv\n${session}\n`).update(plain).digest()
      const iv = mac.subarray(0, IV_BYTES)
      return Buffer.concat([iv, crypt(plain, secret, iv)]).toString('base64url')
    }
    narrow = withoutWholeModels(withoutLongestField(narrow))
  }
  return undefined
}

/** Takes only text whose signature has been checked. */
export function openScopes(sealed: string, secret: Buffer): RowRead[] {
  const bytes = Buffer.from(sealed, 'base64url')
  const plain = crypt(bytes.subarray(IV_BYTES), secret, bytes.subarray(0, IV_BYTES))
  const lineEnd = plain.indexOf('\n')
  let offset = lineEnd + 1 - 4
  const take = (length: number): number[] =>
    Array.from({ length }, () => plain.readInt32BE((offset += 4)))
  return (JSON.parse(plain.toString('utf8', 0, lineEnd)) as Outline).map(([model, counts]) => ({
    model,
    scope: mapValues(counts, take),
  }))
}

function encode(reads: readonly RowRead[]): Buffer {
  const outline: Outline = reads.map((it) => [
    it.model,
    mapValues(it.scope, ({ length }) => length),
  ])
  const digests = reads.flatMap(({ scope }) => Object.values(scope).flat())
  const bytes = Buffer.alloc(4 * digests.length)
  digests.forEach((digest, i) => bytes.writeInt32BE(digest, 4 * i))
  return Buffer.concat([Buffer.from(`${JSON.stringify(outline)}\n`), bytes])
}

/** In counter mode, encrypting and decrypting are the same. */
function crypt(data: Buffer, secret: Buffer, iv: Buffer): Buffer {
  const key = createHmac('sha256', secret).update('key').digest()
  return createCipheriv('aes-256-ctr', key, iv).update(data)
}

/** A ticket names its models anyway, and one with no scope counts whole. */
function withoutWholeModels(reads: readonly RowRead[]): RowRead[] {
  const whole = new Set(reads.filter(({ scope }) => isAnyRow(scope)).map(({ model }) => model))
  return reads.filter(({ model }) => !whole.has(model))
}

function withoutLongestField(reads: readonly RowRead[]): RowRead[] {
  const longest = reads
    .flatMap((read) =>
      Object.entries(read.scope).map(([field, { length }]) => ({ read, field, length })),
    )
    .sort((a, b) => b.length - a.length)[0]!
  const { [longest.field]: _, ...scope } = longest.read.scope
  return reads.map((read) => (read === longest.read ? { model: read.model, scope } : read))
}

function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  change: (value: From) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]))
}
