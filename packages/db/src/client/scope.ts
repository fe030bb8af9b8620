import { AsyncLocalStorage } from 'node:async_hooks'
import type { Access, Change, DatabaseCall } from '@app/kit/server'
import type { TransactionHandle } from './prisma-internals.js'

/** A write, and the calls that are to be told of it once it has committed. */
export interface Write {
  changes: readonly Change[]
  trackers: readonly Access[]
  inner: readonly InnerTransaction[]
}

/** A transaction that has joined another. Its writes cannot be undone alone. */
export interface InnerTransaction {
  failure?: { cause: unknown }
}

export interface Transaction {
  handle: TransactionHandle
  writes: Write[]
  isCommitted: boolean
  hasFailedRequest: boolean
  /** The calls under way. None rejects. */
  running: Set<Promise<unknown>>
  /** Set from the end of its callback until it has committed or rolled back. */
  ending?: Promise<void> | undefined
}

/** What a database call inherits from the code around it. */
export interface Scope {
  trackers: readonly Access[]
  call: DatabaseCall | undefined
  transaction: Transaction | undefined
  /** The transactions that have joined `transaction`, outermost first. */
  inner: readonly InnerTransaction[]
  /** Collects the writes of a `$transaction([...])`. */
  batch: Write[] | undefined
  /** Calls are neither tracked nor announced. */
  isSilent: boolean
}

export const EMPTY_SCOPE: Scope = {
  trackers: [],
  call: undefined,
  transaction: undefined,
  inner: [],
  batch: undefined,
  isSilent: false,
}

export interface Scopes {
  current(): Scope
  /**
   * The transaction that a call made now belongs to. Work that outlives a commit goes on alone.
   * Work that outlives a rollback stays in the transaction and fails, or half of it would be kept.
   */
  transaction(): Transaction | undefined
  run<T>(change: Partial<Scope>, work: () => T): T
  dispose(): void
}

export function createScopes(): Scopes {
  const storage = new AsyncLocalStorage<Scope>()
  const current = () => storage.getStore() ?? EMPTY_SCOPE
  return {
    current,
    transaction() {
      const { transaction } = current()
      return transaction?.isCommitted ? undefined : transaction
    },
    run: (change, work) => storage.run({ ...current(), ...change }, runEagerly, work),
    // Node copies every enabled storage to each new promise, for as long as the process lives.
    dispose: () => storage.disable(),
  }
}

/** A Prisma call starts only when it is awaited, which would be after the scope has ended. */
function runEagerly<T>(work: () => T): T {
  const result = work()
  const lazy = result as Partial<Promise<unknown>> | null | undefined
  if (lazy?.[Symbol.toStringTag] === 'PrismaPromise') void lazy.catch?.(() => {})
  return result
}
