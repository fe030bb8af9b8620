import type { Provider } from '../schema/types.js'
import { handleOf, isTransactionClient, type PrismaInternals } from './prisma-internals.js'
import type { Scopes, Transaction, Write } from './scope.js'

interface Options {
  scopes: Scopes
  provider: Provider
  onCommit(writes: readonly Write[]): void
}

/** The open transactions, by Prisma's id. */
export type OpenTransactions = ReadonlyMap<string | number, Transaction>

/** Makes `$transaction` ambient: calls made while its callback runs join it. */
export function interceptTransactions(root: PrismaInternals, options: Options): OpenTransactions {
  const { scopes, provider, onCommit } = options
  const { _transactionWithCallback: begin, _transactionWithArray: batch } = root
  const open = new Map<string | number, Transaction>()
  type Input = Parameters<typeof begin>[0]
  type BatchInput = Parameters<typeof batch>[0]

  async function outermost(client: PrismaInternals, input: Input): Promise<unknown> {
    let transaction: Transaction | undefined
    const callback = async (tx: PrismaInternals) => {
      const handle = await handleOf(tx)
      transaction = { handle, writes: [], isCommitted: false, hasFailedRequest: false }
      open.set(handle.id, transaction)
      const result = await scopes.run({ transaction }, () => input.callback(tx))
      if (transaction.innerFailure) {
        throw new Error(
          'The transaction was rolled back, because a transaction inside it failed after writing, and the error was caught. Catch it outside both.',
          transaction.innerFailure,
        )
      }
      if (transaction.hasFailedRequest && provider === 'postgresql') await assertNotAborted(tx)
      return result
    }
    try {
      const result = await begin.call(client, { ...input, callback })
      transaction!.isCommitted = true
      onCommit(transaction!.writes.splice(0))
      return result
    } finally {
      if (transaction) open.delete(transaction.handle.id)
    }
  }

  // When a batch is rolled back, the calls before the failed one still resolve.
  async function outermostBatch(client: PrismaInternals, input: BatchInput): Promise<unknown[]> {
    const writes: Write[] = []
    const results = await scopes.run({ batch: writes }, () => batch.call(client, input))
    onCommit(writes)
    return results
  }

  async function savepoint(tx: PrismaInternals, input: Input): Promise<unknown> {
    const transaction = open.get((await handleOf(tx)).id)
    if (!transaction) return begin.call(tx, input)
    const { writes, innerFailure } = transaction
    const before = writes.length
    try {
      return await begin.call(tx, input)
    } catch (error) {
      writes.splice(before)
      transaction.innerFailure = innerFailure
      throw error
    }
  }

  /** Its writes cannot be undone alone, so if it fails after making some, the outer one must too. */
  async function join<T>(outer: Transaction, work: () => Promise<T>): Promise<T> {
    const before = outer.writes.length
    try {
      return await work()
    } catch (cause) {
      if (outer.writes.length > before) outer.innerFailure ??= { cause }
      throw cause
    }
  }

  /** After a failed statement PostgreSQL answers COMMIT by rolling back, and reports no error. */
  async function assertNotAborted(tx: PrismaInternals): Promise<void> {
    try {
      await scopes.run({ isSilent: true }, () => tx.$queryRawUnsafe('SELECT 1'))
    } catch (cause) {
      throw new Error(
        'The transaction was rolled back, because one of its statements failed and the error was caught. PostgreSQL cannot go on after that: catch the error outside the transaction.',
        { cause },
      )
    }
  }

  root._transactionWithCallback = async function (input) {
    if (isTransactionClient(this)) return savepoint(this, input)
    const outer = scopes.transaction()
    return outer ? join(outer, () => input.callback(this)) : outermost(this, input)
  }

  root._transactionWithArray = async function (input) {
    const outer = scopes.transaction()
    if (!outer) return outermostBatch(this, input)
    return join(outer, async () => {
      const results: unknown[] = []
      for (const call of input.promises) results.push(await call)
      return results
    })
  }

  return open
}
