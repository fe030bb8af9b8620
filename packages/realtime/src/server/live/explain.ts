import { isAnyRow, type Logger, type RowRead } from '@app/kit/server'

/** Makes a function that says, once for each query and model, why any write to the model wakes it. */
export function explainWideReads(log: Logger): (query: string, reads: readonly RowRead[]) => void {
  const explained = new Set<string>()
  return (query, reads) => {
    for (const { model, scope, reason } of reads) {
      const key = `${query} ${model}`
      if (!isAnyRow(scope) || explained.has(key)) continue
      explained.add(key)
      const why = reason ?? `it lists ${model} in \`entities\`, and read none of its rows`
      const what = model === '*' ? 'any model' : model
      log.info(`The live query ${query} refetches after every write to ${what}, because ${why}.`)
    }
  }
}
