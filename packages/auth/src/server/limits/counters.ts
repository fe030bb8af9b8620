import type { IncomingMessage } from 'node:http'
import type { AuthContext } from '../context/context.js'
import { TooManyRequests } from '../errors.js'
import { digest } from '../secrets/random.js'
import { clientNetwork } from './client-network.js'

/** A row of AuthRateLimit, and what it allows. */
export interface Counter {
  id: string
  limit: number
  seconds: number
}

export function clientKey(auth: AuthContext, req: IncomingMessage, purpose: string): string {
  return digest(`${purpose}:${clientNetwork(auth.clientAddress(req))}`)
}

/** Adds one to each counter. If any is at its limit, it throws a 429 and leaves all as they were. */
export async function charge(auth: AuthContext, counters: readonly Counter[]): Promise<void> {
  const { rateLimits } = auth.tables
  const now = new Date()
  const refusal = (until: Date): TooManyRequests =>
    new TooManyRequests(Math.ceil((until.getTime() - now.getTime()) / 1000))

  // A client that is already locked out costs no write.
  const limits = new Map(counters.map(({ id, limit }) => [id, limit]))
  for (const { id, count, expiresAt } of await rateLimits.findMany({
    where: { id: { in: [...limits.keys()] } },
    orderBy: { expiresAt: 'desc' },
  })) {
    if (expiresAt <= now) await rateLimits.deleteMany({ where: { id, expiresAt: { lte: now } } })
    else if (count >= limits.get(id)!) throw refusal(expiresAt)
  }

  for (const [index, { id, limit, seconds }] of counters.entries()) {
    const { count, expiresAt } = await rateLimits.upsert({
      where: { id },
      create: { id, count: 1, expiresAt: new Date(now.getTime() + seconds * 1000) },
      update: { count: { increment: 1 } },
    })
    if (count <= limit) continue
    await refund(auth, counters.slice(0, index + 1))
    throw refusal(expiresAt)
  }
}

export async function refund({ tables }: AuthContext, counters: readonly Counter[]): Promise<void> {
  // One row at a time: two statements may lock the same rows in different orders, and deadlock.
  for (const { id } of counters) {
    await tables.rateLimits.updateMany({
      where: { id, count: { gt: 0 } },
      data: { count: { decrement: 1 } },
    })
  }
}
