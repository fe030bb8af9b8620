import argon2 from 'argon2'
import { digest } from '../secret.js'
import { createGate } from './gate.js'

/** OWASP's parameters: 19 MiB, two passes, one lane. */
const parameters = { type: argon2.argon2id, memoryCost: 19_456, timeCost: 2, parallelism: 1 }

// Hashing runs on libuv's four threads, which files, DNS and compression need too.
const gate = createGate(2)

// Well-formed, so checking it costs what checking a real hash costs. No password matches it.
const decoy = `$argon2id$v=19$m=19456,t=2,p=1$${'A'.repeat(22)}$${'A'.repeat(43)}`

const phcPattern = /^\$argon2id\$v=19\$m=(\d+),t=(\d+),p=\d+\$([\w+/]{11,})\$[\w+/]{22,}$/
const base64Prefix = btoa('$argon2id')

interface StoredHash {
  phc: string
  salt: string
  /** Wasp 0.11: base64 of the NUL-padded string, over the password as it was typed. */
  isWrapped: boolean
  isWeak: boolean
}

function parse(stored: unknown): StoredHash | undefined {
  if (typeof stored !== 'string') return undefined
  const isWrapped = stored.startsWith(base64Prefix)
  const phc = isWrapped ? Buffer.from(stored, 'base64').toString().replaceAll('\0', '') : stored
  const [, memory, passes, salt] = phcPattern.exec(phc) ?? []
  if (salt === undefined) return undefined
  const isWeak = Number(memory) < parameters.memoryCost || Number(passes) < parameters.timeCost
  return { phc, salt, isWrapped, isWeak }
}

export function isPasswordHash(stored: unknown): boolean {
  return parse(stored) !== undefined
}

/** Hashes the NFKC form, so that a password is the same on every keyboard. */
export function hashPassword(password: string, salt?: Buffer): Promise<string> {
  return gate(() => argon2.hash(password.normalize('NFKC'), { ...parameters, salt }))
}

/**
 * Checks a password against a user's hash. With no hash, it is false after the same work.
 *
 * @example
 * const user = await context.entities.User.findUniqueOrThrow({ where: { id: context.user.id } })
 * if (!(await verifyPassword(user.password, args.password))) throw new HttpError(403)
 */
export async function verifyPassword(
  hash: string | null | undefined,
  password: string,
): Promise<boolean> {
  const stored = parse(hash)
  const typed = stored?.isWrapped ? password : password.normalize('NFKC')
  const matches = await gate(() => argon2.verify(stored?.phc ?? decoy, typed))
  return matches && stored !== undefined
}

/** The current form of an outdated hash. It keeps the salt, and with that the user's sessions. */
export async function upgradeHash(hash: unknown, password: string): Promise<string | undefined> {
  const stored = parse(hash)
  if (!stored?.isWrapped && !stored?.isWeak) return undefined
  return hashPassword(password, Buffer.from(stored.salt, 'base64'))
}

/**
 * A value that changes whenever the password does. Sessions and links hold it, so they die with
 * any change of password: by a nested write, by raw SQL, or by another program.
 */
export function passwordStamp(hash: string | null | undefined): string {
  return digest(parse(hash)?.salt ?? hash ?? '')
}
