import { AppError } from '@app/kit'

// Prisma's public query extensions cannot move a call into a transaction, do not see what later
// extensions add to it, and deep-copy its arguments. So private methods are wrapped instead.
// This file lists all that is relied on; the peer range of @prisma/client is one minor version.

/** How Prisma tells its engine which transaction a request belongs to. */
export interface TransactionHandle {
  kind: 'itx' | 'batch'
  id: string | number
}

export interface PrismaRequest {
  /** Absent for raw SQL. */
  model?: string
  action: string
  args: unknown
  /** Not empty when the fluent API picks a relation out of the result. */
  dataPath: readonly string[]
  transaction?: TransactionHandle | undefined
}

/** A request that has been serialized, and waits to be sent alone or in a batch. */
export interface LoaderRequest {
  action: string
  args: unknown
  protocolQuery: object
  transaction?: TransactionHandle | undefined
}

export interface Loader {
  request(request: LoaderRequest): Promise<unknown>
  options: {
    singleLoader(request: LoaderRequest): Promise<unknown>
    /** A request that failed has its error for a result. */
    batchLoader(requests: LoaderRequest[]): Promise<unknown[]>
  }
}

export interface PrismaInternals {
  /** The object that every extended client and transaction client inherits from. */
  _originalClient: PrismaInternals
  /** Runs a request, after every query extension. */
  _executeRequest(request: PrismaRequest): Promise<unknown>
  _transactionWithCallback(input: {
    callback: (client: PrismaInternals) => Promise<unknown>
    options?: object
  }): Promise<unknown>
  _transactionWithArray(input: { promises: PromiseLike<unknown>[] }): Promise<unknown[]>
  _requestHandler: { dataloader: Loader }
  _extensions: { getAllComputedFields(model: string): object | undefined }
  _createPrismaPromise<T>(run: (transaction: TransactionHandle) => Promise<T>): PromiseLike<T>
  $transaction<T>(work: () => Promise<T>, options?: object): Promise<T>
  $queryRawUnsafe(sql: string, ...values: unknown[]): PromiseLike<unknown[]>
  $disconnect(): Promise<void>
}

export function internalsOf(client: object): PrismaInternals {
  const root = (client as Partial<PrismaInternals>)._originalClient
  const methods = [
    root?._executeRequest,
    root?._transactionWithCallback,
    root?._transactionWithArray,
    root?._requestHandler?.dataloader?.options?.batchLoader,
    root?._extensions?.getAllComputedFields,
  ]
  if (!root || methods.includes(undefined)) {
    throw new AppError(
      '@app/db does not work with this version of @prisma/client. Run: npm install @prisma/client@~7.10.0',
    )
  }
  return root
}

/** Whether this is the `tx` that `$transaction` passes to its callback. */
export function isTransactionClient(client: object): boolean {
  return Reflect.get(client, Symbol.for('prisma.client.transaction.scope_context')) !== undefined
}

export function handleOf(transactionClient: PrismaInternals): PromiseLike<TransactionHandle> {
  return transactionClient._createPrismaPromise((handle) => Promise.resolve(handle))
}

export function loaderOf(root: PrismaInternals): Loader {
  return root._requestHandler.dataloader
}

/** A request for no rows of the same model, in the same transaction. */
export function findNothing(like: LoaderRequest): LoaderRequest {
  const query = { arguments: { take: 0 }, selection: { $scalars: true } }
  return { ...like, protocolQuery: { ...like.protocolQuery, action: 'findMany', query } }
}

/** Whether an extension computes fields of a model's rows, after `_executeRequest` has resolved. */
export function hasComputedFields(client: PrismaInternals, model: string): boolean {
  return client._extensions.getAllComputedFields(model) !== undefined
}

/** The text of a raw request: `[sql, ...values]` from the Unsafe methods, else an `Sql` object. */
export function rawSqlOf({ args }: PrismaRequest): string {
  return String(Array.isArray(args) ? args[0] : (args as { sql: string }).sql)
}
