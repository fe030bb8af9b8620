import { PrismaPg } from '@prisma/adapter-pg'
import type pg from 'pg'

type Adapter = Awaited<ReturnType<PrismaPg['connect']>>
type Transaction = Awaited<ReturnType<Adapter['startTransaction']>>

/** Prisma's adapter, with transactions that run nothing once they have ended. */
export function createAdapter(pool: pg.Pool, schema: string | undefined): object {
  const factory = new PrismaPg(pool, schema ? { schema } : undefined)
  const connect = factory.connect.bind(factory)
  factory.connect = async () => {
    const adapter = await connect()
    const start = adapter.startTransaction.bind(adapter)
    adapter.startTransaction = async (level) => refuseAfterEnd(await start(level))
    return adapter
  }
  return factory
}

/**
 * When a transaction times out, Prisma rolls it back and lets a running call go on. The call's
 * remaining statements would be committed one by one, or land in the connection's next transaction.
 */
function refuseAfterEnd(transaction: Transaction): Transaction {
  let hasEnded = false
  function guard<Query extends { sql: string }, Result>(run: (query: Query) => Promise<Result>) {
    return (query: Query): Promise<Result> => {
      if (query.sql === 'COMMIT' || query.sql === 'ROLLBACK') hasEnded = true
      else if (hasEnded) {
        const message =
          'The transaction ended in the middle of this call. If it needs longer, raise its `timeout`.'
        return Promise.reject(new Error(message))
      }
      return run(query)
    }
  }
  transaction.queryRaw = guard(transaction.queryRaw.bind(transaction))
  transaction.executeRaw = guard(transaction.executeRaw.bind(transaction))
  return transaction
}
