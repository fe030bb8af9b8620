import type { IncomingMessage } from 'node:http'
import type { AuthContext } from '../context.js'
import { TooManyRequests } from '../http/too-many-requests.js'
import { digest } from '../secret.js'
import { clientNetwork } from './client-network.js'

/** Hashed, because people type their password into the username field. */
export function accountKey(kind: string, name: string | number): string {
  return digest(`${kind}:${String(name).trim().toLowerCase()}`)
}

/**
 * Runs `guess`, which gives undefined for a wrong password, unless the account or the client has
 * failed too often. The attempt is counted first, so that parallel guesses cannot slip under the
 * limit, and refunded unless it was wrong.
 */
export async function limitGuesses<T>(
  auth: AuthContext,
  req: IncomingMessage,
  account: string,
  guess: () => Promise<T | undefined>,
): Promise<T | undefined> {
  const { perAccount = 10, perAddress = 100, windowSeconds = 900 } = auth.config.rateLimit ?? {}
  const { rateLimits } = auth.tables
  const address = digest(`address:${clientNetwork(auth.clientAddress(req))}`)
  const ids = [address, account]
  const limitOf = (id: string): number => (id === account ? perAccount : perAddress)

  return auth.admit(async () => {
    const now = new Date()
    const refusal = (until: Date): TooManyRequests =>
      new TooManyRequests(Math.ceil((until.getTime() - now.getTime()) / 1000))

    // A client that is already locked out costs one read, and no write.
    for (const { id, count, expiresAt } of await rateLimits.findMany({
      where: { id: { in: ids } },
      orderBy: { expiresAt: 'desc' },
    })) {
      if (expiresAt <= now) await rateLimits.deleteMany({ where: { id, expiresAt: { lte: now } } })
      else if (count >= limitOf(id)) throw refusal(expiresAt)
    }

    const refundable: string[] = []
    try {
      for (const id of ids) {
        const { count, expiresAt } = await rateLimits.upsert({
          where: { id },
          create: { id, count: 1, expiresAt: new Date(now.getTime() + windowSeconds * 1000) },
          update: { count: { increment: 1 } },
        })
        refundable.push(id)
        if (count > limitOf(id)) throw refusal(expiresAt)
      }
      const result = await guess()
      if (result === undefined) refundable.length = 0
      return result
    } finally {
      if (refundable.length > 0) {
        await rateLimits.updateMany({
          where: { id: { in: refundable }, count: { gt: 0 } },
          data: { count: { decrement: 1 } },
        })
      }
    }
  })
}
