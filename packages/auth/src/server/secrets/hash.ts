import argon2 from 'argon2'
import { createQueue } from './queue.js'
import { parseHash } from './stored-password.js'

/** OWASP's parameters: 19 MiB, two passes, one lane. */
const parameters = { type: argon2.argon2id, memoryCost: 19_456, timeCost: 2, parallelism: 1 }

// Hashing runs on libuv's four threads, which files, DNS and compression need too.
const queue = createQueue(2)

/** Well-formed, so checking it costs what checking a real hash costs. No password matches it. */
const decoy = (memory: number): string =>
  `$argon2id$v=19$m=${memory},t=2,p=1$${'A'.repeat(22)}$${'A'.repeat(43)}`

/** Hashes the NFKC form, so that a password is the same on every keyboard. */
export function hashPassword(password: string, options?: argon2.Options): Promise<string> {
  return queue(() => argon2.hash(password.normalize('NFKC'), { ...parameters, ...options }))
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
  const stored = parseHash(hash)
  const typed = stored?.isWrapped ? password : password.normalize('NFKC')
  const matches = await queue(() =>
    argon2.verify(stored?.phc ?? decoy(parameters.memoryCost), typed),
  )
  return matches && stored !== undefined
}

/** The work of `verifyPassword` on a stored value, in KiB filled twice. */
export function hashCost(hash: unknown): number {
  const { memoryCost, timeCost } = parseHash(hash) ?? parameters
  return Math.floor((memoryCost * timeCost) / 2)
}

export async function spendHashing(cost: number): Promise<void> {
  // argon2 takes no less than 8 KiB.
  if (cost >= 8) await queue(() => argon2.verify(decoy(cost), ''))
}

/**
 * The current form of an outdated hash, and never a weaker one. It keeps the salt, and with that the
 * user's sessions.
 */
export async function upgradeHash(hash: unknown, password: string): Promise<string | undefined> {
  const stored = parseHash(hash)
  if (!stored) return undefined
  const memoryCost = Math.max(stored.memoryCost, parameters.memoryCost)
  const timeCost = Math.max(stored.timeCost, parameters.timeCost)
  const isWeak = memoryCost > stored.memoryCost || timeCost > stored.timeCost
  if (!stored.isWrapped && !isWeak) return undefined
  return hashPassword(password, { memoryCost, timeCost, salt: Buffer.from(stored.salt, 'base64') })
}
