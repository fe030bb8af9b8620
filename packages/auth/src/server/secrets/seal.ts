import { createCipheriv, createDecipheriv, createHmac, randomBytes } from 'node:crypto'

const algorithm = 'aes-256-gcm'
const [nonceLength, tagLength] = [12, 16]

/** How the sealed texts of this key begin. It tells nothing of the key. */
export function sealPrefix(key: Buffer): string {
  return `${createHmac('sha256', key).update('key id').digest('hex').slice(0, 8)}.`
}

/** Encrypts `text`. It opens only with the same `owner`, so it cannot be moved to another row. */
export function seal(key: Buffer, text: string, owner = ''): string {
  const nonce = randomBytes(nonceLength)
  const cipher = createCipheriv(algorithm, key, nonce).setAAD(Buffer.from(owner))
  const body = Buffer.concat([cipher.update(text), cipher.final()])
  return sealPrefix(key) + Buffer.concat([nonce, cipher.getAuthTag(), body]).toString('base64url')
}

/** Undefined if none of the keys sealed it, or it has been changed. */
export function unseal(keys: readonly Buffer[], sealed: string, owner = ''): string | undefined {
  const key = keys.find((candidate) => sealed.startsWith(sealPrefix(candidate)))
  if (!key) return undefined
  const bytes = Buffer.from(sealed.slice(sealed.indexOf('.') + 1), 'base64url')
  const bodyStart = nonceLength + tagLength
  try {
    const nonce = bytes.subarray(0, nonceLength)
    const decipher = createDecipheriv(algorithm, key, nonce, { authTagLength: tagLength })
    decipher.setAAD(Buffer.from(owner)).setAuthTag(bytes.subarray(nonceLength, bodyStart))
    return Buffer.concat([decipher.update(bytes.subarray(bodyStart)), decipher.final()]).toString()
  } catch {
    return undefined
  }
}

/** A value from `createSecret`, as a key. What it seals, the database alone cannot read. */
export function keyOf(secret: string): Buffer {
  return Buffer.from(secret, 'base64url')
}
