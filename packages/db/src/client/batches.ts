import { isFields } from '../observe/arguments.js'
import {
  findNothing,
  loaderOf,
  type LoaderRequest,
  type PrismaInternals,
} from './prisma-internals.js'
import type { Scope, Scopes } from './scope.js'

type Request = LoaderRequest & { scope?: Scope }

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
  function runIn<T>(scope: Scope, work: () => T): T {
    return scope === scopes.current() ? work() : scopes.run(scope, work)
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
    request.scope = scopes.current()
    return enqueue(request)
  }
  loader.options.singleLoader = (request: Request) =>
    runIn(request.scope!, () => singleLoader(request))
  loader.options.batchLoader = (requests: Request[]) =>
    runIn(share(requests.map(({ scope }) => scope!)), () => loadBatch(requests))
}

/** A query for several callers belongs to none of them, and is tracked for each. */
function share(all: Scope[]): Scope {
  const first = all[0]!
  if (all.every((scope) => scope === first)) return first
  const trackers = [...new Set(all.flatMap((scope) => scope.trackers))]
  const call = all.every((scope) => scope.call === first.call) ? first.call : undefined
  return { ...first, trackers, call }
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
