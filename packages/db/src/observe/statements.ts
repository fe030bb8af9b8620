import type { Access } from '@app/kit/server'

type Send = (query: { sql: string }) => Promise<unknown>

/** What Prisma's driver adapters and their transactions have in common. */
interface Queryable {
  queryRaw: Send
  executeRaw: Send
  startTransaction?(...settings: unknown[]): Promise<Queryable>
}

/** A long job must not fill the memory. */
const MAX_STATEMENTS = 10_000

/** Wraps a driver adapter, so that it adds each statement to the trackers that have a list for them. */
export function noteStatements(factory: object, trackers: () => readonly Access[]): object {
  function timed(send: Send): Send {
    return async (query) => {
      const [lists, start] = [trackers().map(({ statements }) => statements), performance.now()]
      try {
        return await send(query)
      } finally {
        const statement = { sql: query.sql, milliseconds: performance.now() - start }
        for (const list of lists) if (list && list.length < MAX_STATEMENTS) list.push(statement)
      }
    }
  }

  function watch(inner: Queryable): Queryable {
    const begin = inner.startTransaction?.bind(inner)
    inner.queryRaw = timed(inner.queryRaw.bind(inner))
    inner.executeRaw = timed(inner.executeRaw.bind(inner))
    if (begin) inner.startTransaction = async (...settings) => watch(await begin(...settings))
    return inner
  }

  const connect = async () => watch(await (factory as { connect(): Promise<Queryable> }).connect())
  return Object.create(factory, { connect: { value: connect } }) as object
}
