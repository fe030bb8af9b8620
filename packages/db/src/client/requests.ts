import { isFields } from '../observe/arguments.js'
import { buildModelGraph, type ModelNode } from '../observe/model-graph.js'
import { isPlainSelect } from '../sql/raw-sql.js'
import { addRelatedReads } from '../observe/reads.js'
import { listChanges, WRITE_KINDS } from '../observe/writes.js'
import { EVERYTHING } from '../feed/change-feed.js'
import type { Schema } from '../schema/types.js'
import type { Change } from '../types.js'
import { rawSqlOf, type PrismaInternals, type PrismaRequest } from './prisma-internals.js'
import type { Scopes, Transaction, Write } from './scope.js'
import type { OpenTransactions } from './transactions.js'

interface Options {
  scopes: Scopes
  schema: Schema
  transactions: OpenTransactions
  onCommit(writes: readonly Write[]): void
}

/** Puts each request into the transaction around it, and notes what it reads and writes. */
export function interceptRequests(root: PrismaInternals, options: Options): void {
  const { scopes, transactions, onCommit } = options
  const graph = buildModelGraph(options.schema)
  const execute = root._executeRequest

  root._executeRequest = function (request) {
    const { trackers, inner, batch, isSilent, transaction: around } = scopes.current()
    // Whether it goes on alone or fails depends on how the transaction ends.
    if (around?.ending) return around.ending.then(() => this._executeRequest(request))
    const transaction = request.transaction
      ? transactions.get(request.transaction.id)
      : scopes.transaction()
    if (transaction) request.transaction ??= transaction.handle

    // Starting first lets Prisma refuse malformed arguments in its own words.
    let response = execute.call(this, request)
    const model = request.model === undefined ? undefined : graph.get(request.model)
    if (!isSilent) for (const { reads } of trackers) addReads(model, request, reads)

    if (isWrite(request)) {
      response = response.then((result) => {
        const changes = isSilent ? [] : changesOf(model, request, result)
        const write = { changes, trackers, inner }
        if (transaction) transaction.writes.push(write)
        else if (batch && request.transaction?.kind === 'batch') batch.push(write)
        else onCommit([write])
        return result
      })
    }
    if (transaction) noteRunning(transaction, response)
    return response
  }
}

function noteRunning(transaction: Transaction, response: Promise<unknown>): void {
  const settled: Promise<unknown> = response
    .catch(() => (transaction.hasFailedRequest = true))
    .then(() => transaction.running.delete(settled))
  transaction.running.add(settled)
}

function isWrite(request: PrismaRequest): boolean {
  return request.model ? WRITE_KINDS.has(request.action) : !isPlainSelect(rawSqlOf(request))
}

function addReads(model: ModelNode | undefined, request: PrismaRequest, reads: Set<string>): void {
  if (!model) return void reads.add('*')
  // Were a write a read of its own model, a live query that counts its views would never rest.
  if (!WRITE_KINDS.has(request.action)) reads.add(model.readsAs)
  addRelatedReads(model, request.args, reads)
}

function changesOf(
  model: ModelNode | undefined,
  { action, args, dataPath }: PrismaRequest,
  result: unknown,
): readonly Change[] {
  if (!model) return EVERYTHING
  const ownResult = dataPath.length === 0 ? result : undefined
  return listChanges(model, action, isFields(args) ? args : {}, ownResult)
}
