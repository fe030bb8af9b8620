import type { DatabaseCall } from '@app/kit/server'
import { isFields } from '../observe/arguments.js'
import {
  findNothing,
  loaderOf,
  type LoaderRequest,
  type PrismaInternals,
} from './prisma-internals.js'
import type { Scopes } from './scope.js'

type Request = LoaderRequest & { call?: DatabaseCall | undefined }

/**
 * Prisma holds `findUnique` calls until the next tick, sends like ones as one query, and hands out
 * the rows by comparing their keys in JavaScript. The database also finds an upper-case UUID, or a
 * `citext` in another case, so a call that was left with no row is made again by itself.
 */
export function interceptBatches(root: PrismaInternals, scopes: Scopes): void {
  const loader = loaderOf(root)
  const { singleLoader, batchLoader } = loader.options
  const enqueue = loader.request.bind(loader)

  // The tick runs in the async context of whoever asked first, who may leave before the others.
  function runFor<T>(call: DatabaseCall | undefined, work: () => T): T {
    return call === scopes.current().call ? work() : scopes.run({ call }, work)
  }

  async function loadBatch(requests: Request[]): Promise<unknown[]> {
    const results = await batchLoader(requests)
    if (!requests.every(({ action }) => action.startsWith('findUnique'))) return results
    const doubtful = [...requests.keys()].filter((i) => isDoubtfulMiss(requests[i]!, results[i]))
    if (doubtful.length > 0 && requests[0]!.transaction?.kind === 'batch') {
      // `$transaction([...])` must stay one transaction. A different call keeps Prisma from merging.
      return (await batchLoader([...requests, findNothing(requests[0]!)])).slice(0, -1)
    }
    for (const i of doubtful) results[i] = await singleLoader(requests[i]!).catch((error) => error)
    return results
  }

  loader.request = (request: Request) => {
    request.call = scopes.current().call
    return enqueue(request)
  }
  loader.options.singleLoader = (request: Request) =>
    runFor(request.call, () => singleLoader(request))
  loader.options.batchLoader = (requests: Request[]) => {
    const { call } = requests[0]!
    return runFor(requests.every((it) => it.call === call) ? call : undefined, () =>
      loadBatch(requests),
    )
  }
}

function isDoubtfulMiss({ args }: LoaderRequest, result: unknown): boolean {
  const isMiss = result === null || (result instanceof Error && isNotFound(result))
  return isMiss && !hasOnlyIntegers(isFields(args) ? args.where : undefined)
}

function isNotFound(error: Error & { code?: unknown }): boolean {
  return error.code === 'P2025'
}

/** Integers are equal in JavaScript just when they are in the database. */
function hasOnlyIntegers(value: unknown): boolean {
  if (!isFields(value)) return value === undefined || Number.isSafeInteger(value)
  return value.constructor === Object && Object.values(value).every(hasOnlyIntegers)
}
