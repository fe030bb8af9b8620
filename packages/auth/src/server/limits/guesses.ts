import type { IncomingMessage } from 'node:http'
import type { AuthContext } from '../context/context.js'
import type { Tables } from '../database/tables.js'
import type { UserId } from '../fields.js'
import { normalizeEmail } from '../rules/default-rules.js'
import { digest } from '../secrets/random.js'
import { charge, clientKey, refund } from './counters.js'

/** An account, by what was given to find it. */
export interface Account {
  by: 'username' | 'email' | 'id'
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
  const { perAccount = 10, perAddress = 100, windowSeconds = 900 } = auth.config.rateLimit ?? {}
  const { rateLimits } = auth.tables
  const counter = (id: string, limit: number) => ({ id, limit, seconds: windowSeconds })
  const key = accountKey(account)
  // By the exact username, or the owner of `Ann` would be familiar to `ann`.
  const pair = `${key}:${clientKey(auth, req, account.by === 'username' ? String(account.name) : '')}`
  const mark = { id: `${pair}:familiar` }

  // No stranger can guess at an account by its id, which takes a session.
  const isPublic = account.by !== 'id'

  return auth.admit(async () => {
    const known = isPublic ? await rateLimits.findUnique({ where: mark }) : null
    const left = (known?.expiresAt.getTime() ?? 0) - Date.now()
    const counters = [
      counter(clientKey(auth, req, 'address'), perAddress),
      ...(left > 0
        ? [counter(pair, perAccount), counter(key, Infinity)]
        : [counter(key, perAccount)]),
    ]

    await charge(auth, counters)
    const result = await guess().catch(async (error: unknown) => {
      await refund(auth, counters)
      throw error
    })
    if (result === undefined) return undefined
    await refund(auth, counters)
    if (isPublic && left < familiarFor - day) {
      const expiresAt = new Date(Date.now() + familiarFor)
      const create = { ...mark, count: 0, expiresAt }
      await rateLimits.upsert({ where: mark, create, update: { expiresAt } })
    }
    return result
  })
}

/** Lifts the limits on an account, and forgets which clients knew its password. */
export async function forgetGuesses({ rateLimits }: Tables, account: Account): Promise<void> {
  await rateLimits.deleteMany({ where: { id: { startsWith: accountKey(account) } } })
}
