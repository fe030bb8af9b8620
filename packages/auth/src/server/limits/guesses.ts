import type { IncomingMessage } from 'node:http'
import type { AuthContext } from '../context/context.js'
import type { Tables } from '../database/tables.js'
import type { UserId } from '../fields.js'
import { normalizeEmail } from '../rules/address.js'
import { digest } from '../secrets/random.js'
import { charge, clientKey, refund, type Counter } from './counters.js'

/** An account, by what was given to find it. */
export interface Account {
  by: 'username' | 'email' | 'id' | `custom:${string}`
  name: UserId
}

const day = 24 * 60 * 60 * 1000
const familiarFor = 30 * day

/** Hashed, because people type their password into the username field. */
function accountKey({ by, name }: Account): string {
  return digest(`${by}:${normalizeEmail(String(name))}`)
}

/**
 * Runs `guess`, which gives undefined for a wrong password, unless the account or the client has
 * failed too often. The attempt is counted first, so that parallel guesses cannot slip under the
 * limit, and refunded unless it was wrong.
 *
 * A client that has given this account's password before answers only for its own failures.
 * Otherwise any stranger could keep the owner out.
 */
export function limitGuesses<T>(
  auth: AuthContext,
  req: IncomingMessage,
  account: Account,
  guess: () => Promise<T | undefined>,
): Promise<T | undefined> {
  const { perAccount = 10, windowSeconds = 900 } = auth.config.rateLimit ?? {}
  const { rateLimits } = auth.tables
  const counter = (id: string, limit: number) => ({ id, limit, seconds: windowSeconds })
  const key = accountKey(account)
  const isExact = account.by !== 'email' && account.by !== 'id'
  // By the exact username, or the owner of `Ann` would be familiar to `ann`.
  const pair = `${key}:${clientKey(auth, req, isExact ? String(account.name) : '')}`
  const mark = { id: `${pair}:familiar` }

  // No stranger can guess at an account by its id, which takes a session.
  const isPublic = account.by !== 'id'

  return auth.admit(async () => {
    const known = isPublic ? await rateLimits.findUnique({ where: mark }) : null
    const left = (known?.expiresAt.getTime() ?? 0) - Date.now()
    const counters = [
      clientCounter(auth, req),
      ...(left > 0
        ? [counter(pair, perAccount), counter(key, Infinity)]
        : [counter(key, perAccount)]),
    ]

    const result = await countFailure(auth, counters, guess)
    if (result === undefined) return undefined
    if (isPublic && left < familiarFor - day) {
      const expiresAt = new Date(Date.now() + familiarFor)
      const create = { ...mark, count: 0, expiresAt }
      await rateLimits.upsert({ where: mark, create, update: { expiresAt } })
    }
    return result
  })
}

/** As `limitGuesses`, for an attempt that names no account: only its client is counted. */
export function limitClient<T>(
  auth: AuthContext,
  req: IncomingMessage,
  guess: () => Promise<T | undefined>,
): Promise<T | undefined> {
  return countFailure(auth, [clientCounter(auth, req)], guess)
}

/** The failed logins of the client that made this request. */
export function clientCounter(auth: AuthContext, req: IncomingMessage): Counter {
  const { perAddress = 100, windowSeconds = 900 } = auth.config.rateLimit ?? {}
  return { id: clientKey(auth, req, 'address'), limit: perAddress, seconds: windowSeconds }
}

/** Charges the counters for `guess`, and refunds them unless it gives undefined. */
export async function countFailure<T>(
  auth: AuthContext,
  counters: readonly Counter[],
  guess: () => Promise<T | undefined>,
): Promise<T | undefined> {
  await charge(auth, counters)
  const result = await guess().catch(async (error: unknown) => {
    await refund(auth, counters)
    throw error
  })
  if (result !== undefined) await refund(auth, counters)
  return result
}

/** Lifts the limits on an account, and forgets which clients knew its password. */
export async function forgetGuesses({ rateLimits }: Tables, account: Account): Promise<void> {
  await rateLimits.deleteMany({ where: { id: { startsWith: accountKey(account) } } })
}
