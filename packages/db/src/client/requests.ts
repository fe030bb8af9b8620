import { isFields } from '../observe/arguments.js'
import { buildModelGraph, type ModelNode } from '../observe/model-graph.js'
import { isPlainSelect } from '../observe/raw-sql.js'
import { addRelatedReads } from '../observe/reads.js'
import { listChanges, WRITE_KINDS } from '../observe/writes.js'
import { EVERYTHING } from '../feed/change-feed.js'
import type { Schema } from '../schema/types.js'
import type { Change } from '../types.js'
import { rawSqlOf, type PrismaInternals, type PrismaRequest } from './prisma-internals.js'
import type { Scopes, Write } from './scope.js'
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
    const { trackers, batch, isSilent } = scopes.current()
    const transaction = request.transaction
      ? transactions.get(request.transaction.id)
      : scopes.transaction()
    if (transaction) request.transaction ??= transaction.handle

    // Starting first lets Prisma refuse malformed arguments in its own words.
    const response = execute.call(this, request)
    const model = request.model === undefined ? undefined : graph.get(request.model)
    if (transaction) response.catch(() => (transaction.hasFailedRequest = true))
    if (isSilent) return response

    for (const { reads } of trackers) addReads(model, request, reads)
    if (!isWrite(request)) return response

    return response.then((result) => {
      const write = { changes: changesOf(model, request, result), trackers }
      if (transaction && !transaction.isCommitted) transaction.writes.push(write)
      else if (batch && request.transaction?.kind === 'batch') batch.push(write)
      else onCommit([write])
      return result
    })
  }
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
