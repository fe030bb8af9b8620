import type { Executor } from '@prisma/studio-core/data'
import type { StudioBFFRequest } from '@prisma/studio-core/data/bff'

/** Answers one request of Studio's page. Each answer is `[error]` or `[null, result]`. */
export async function answer(executor: Executor, request: StudioBFFRequest): Promise<unknown> {
  const { serializeError } = await import('@prisma/studio-core/data/bff')
  const encode = ([error, result]: readonly unknown[]): unknown[] =>
    error ? [serializeError(error)] : [null, result]

  if (request.procedure === 'query') {
    return encode(await executor.execute(request.query, { schema: request.schema }))
  }
  if (request.procedure === 'transaction' && executor.executeTransaction) {
    return encode(await executor.executeTransaction(request.queries))
  }
  if (request.procedure === 'sql-lint' && executor.lintSql)
    return encode(await executor.lintSql(request))
  return encode([new Error(`This database does not support "${request.procedure}"`)])
}
