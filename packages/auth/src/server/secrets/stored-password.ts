// The forms that the `password` column can hold.
import { createSecret, digest, isSecret } from './random.js'

const phcPattern = /^\$argon2id\$v=19\$m=(\d+),t=(\d+),p=\d+\$([\w+/]{11,})\$[\w+/]{22,}$/
const base64Prefix = btoa('$argon2id')

/** How Wasp 0.11's hashes begin, before and after their upgrade. */
export const costlyPrefixes = [base64Prefix, '$argon2id$v=19$m=65536,']

interface StoredHash {
  phc: string
  salt: string
  /** Wasp 0.11: base64 of the NUL-padded string, over the password as it was typed. */
  isWrapped: boolean
  memoryCost: number
  timeCost: number
}

export function parseHash(stored: unknown): StoredHash | undefined {
  if (typeof stored !== 'string') return undefined
  const isWrapped = stored.startsWith(base64Prefix)
  const phc = isWrapped ? Buffer.from(stored, 'base64').toString().replaceAll('\0', '') : stored
  const [, memory, passes, salt] = phcPattern.exec(phc) ?? []
  if (salt === undefined) return undefined
  return { phc, salt, isWrapped, memoryCost: Number(memory), timeCost: Number(passes) }
}

export function isPasswordHash(stored: unknown): boolean {
  return parseHash(stored) !== undefined
}

/**
 * Whether the user can be taken to know their password. Wasp 0.11 gave social users a random one,
 * and a hash from there is replaced as soon as anyone logs in with it.
 */
export function hasKnownPassword(stored: unknown): boolean {
  return parseHash(stored)?.isWrapped === false
}

/** For a required field of a user who has no password. It is no hash, so nothing matches it. */
export function unusablePassword(): string {
  return `!${createSecret()}`
}

/** Whether a value has the form of something that auth keeps in `password`. */
export function isStoredPassword(value: unknown): value is string {
  if (typeof value !== 'string') return false
  return value.startsWith('!') ? isSecret(value.slice(1)) : isPasswordHash(value)
}

/**
 * A value that changes whenever the password does. Sessions and links hold it, so they die with
 * any change of password: by a nested write, by raw SQL, or by another program.
 */
export function passwordStamp(hash: string | null | undefined): string {
  return digest(parseHash(hash)?.salt ?? hash ?? '')
}

/** Changes with the password and with the address: a link proves only the address it went to. */
export function accountStamp(user: { password?: string | null; email?: string | null }): string {
  return digest(`${passwordStamp(user.password)}:${user.email}`)
}
