import type { Provider } from '../schema/types.js'
import { handleOf, isTransactionClient, type PrismaInternals } from './prisma-internals.js'
import type { InnerTransaction, Scopes, Transaction, Write } from './scope.js'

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
    let onEnded: (() => void) | undefined
    const callback = async (tx: PrismaInternals) => {
      const handle = await handleOf(tx)
      const running = new Set<Promise<unknown>>()
      transaction = { handle, writes: [], running, isCommitted: false, hasFailedRequest: false }
      open.set(handle.id, transaction)
      let result: unknown
      try {
        result = await scopes.run({ transaction, inner: [] }, () => input.callback(tx))
      } finally {
        transaction.ending = new Promise((resolve) => (onEnded = resolve))
        // One call may be many statements, and Prisma would end the transaction between two.
        await Promise.all(running)
      }
      assertNoHalfKept(transaction)
      if (transaction.hasFailedRequest && provider === 'postgresql') await assertNotAborted(tx)
      return result
    }
    try {
      const result = await begin.call(client, { ...input, callback })
      transaction!.isCommitted = true
      onCommit(transaction!.writes.splice(0))
      return result
    } finally {
      if (transaction) {
        open.delete(transaction.handle.id)
        transaction.ending = undefined
      }
      onEnded?.()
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
    const { writes, running } = transaction
    const before = writes.length
    const callback: Input['callback'] = async (nested) => {
      try {
        return await input.callback(nested)
      } finally {
        await Promise.all(running)
      }
    }
    try {
      return await begin.call(tx, { ...input, callback })
    } catch (error) {
      writes.splice(before)
      throw error
    }
  }

  async function join<T>(work: () => Promise<T>): Promise<T> {
    const self: InnerTransaction = {}
    try {
      return await scopes.run({ inner: [...scopes.current().inner, self] }, work)
    } catch (cause) {
      self.failure = { cause }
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
    await scopes.transaction()?.ending
    return scopes.transaction() ? join(() => input.callback(this)) : outermost(this, input)
  }

  root._transactionWithArray = async function (input) {
    await scopes.transaction()?.ending
    if (!scopes.transaction()) return outermostBatch(this, input)
    return join(async () => {
      const results: unknown[] = []
      for (const call of input.promises) results.push(await call)
      return results
    })
  }

  return open
}

function assertNoHalfKept({ writes }: Transaction): void {
  const failure = writes.flatMap(({ inner }) => inner).find((it) => it.failure)?.failure
  if (!failure) return
  throw new Error(
    'The transaction was rolled back, because a transaction inside it failed after writing, and the error was caught. Catch it outside both.',
    failure,
  )
}
