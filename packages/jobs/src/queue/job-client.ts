import type { PluginHost } from '@app/kit/server'
import type PgBoss from 'pg-boss'
import { parseArgs, type Definition } from '../definition/definition.js'
import type { JobStatus } from '../definition/types.js'
import { decode, decodeError, encode, type Payload } from './payload.js'
import { sendOptionsOf, type Queue } from './queue.js'

/** What a job value's methods do while its app runs. */
export interface JobClient {
  submit(args: unknown, startAfter: number | Date | undefined): Promise<string>
  cancel(id: string): Promise<boolean>
  status(id: string): Promise<JobStatus | null>
}

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i

export function createJobClient(
  host: PluginHost,
  { boss }: Queue,
  definition: Definition,
  wake: (() => void) | undefined,
): JobClient {
  const { name } = definition
  const { database } = host
  // Through the app's own connection, so that a transaction around the call takes it in.
  const db: PgBoss.Db = {
    executeSql: async (sql, values) => ({
      rows: await database.untrackedSql(sql, values.map(toParameter)),
    }),
  }

  return {
    async submit(args, startAfter) {
      await parseArgs(definition, args)
      const id = await boss.send(name, encodeArgs(name, args), {
        ...sendOptionsOf(definition),
        startAfter,
        db,
      })
      if (!id)
        throw new Error(`The queue of the job ${name} is gone from the database. Restart the app.`)
      if (!startAfter && !database.inTransaction()) wake?.()
      return id
    },

    async cancel(id) {
      if (!UUID.test(id)) return false
      // pg-boss's types say that this returns nothing.
      const result: unknown = await boss.cancel(name, id, { db })
      return (result as { affected: number }).affected > 0
    },

    async status(id) {
      const stored = UUID.test(id) && (await boss.getJobById(name, id, { includeArchive: true }))
      return stored ? toStatus(stored, host.Decimal) : null
    },
  }
}

function toParameter(value: unknown): unknown {
  const isJson = typeof value === 'object' && value !== null && !Array.isArray(value)
  return isJson ? JSON.stringify(value) : (value ?? null)
}

function encodeArgs(name: string, args: unknown): Payload {
  try {
    return encode(args)
  } catch (cause) {
    throw new TypeError(
      `The arguments of the job ${name} cannot be stored. ${(cause as Error).message}`,
      { cause },
    )
  }
}

function toStatus(stored: PgBoss.JobWithMetadata<unknown>, Decimal: unknown): JobStatus {
  const { id, state, output } = stored
  const common = {
    id,
    attempts: stored.startedOn ? stored.retryCount + 1 : 0,
    submittedAt: stored.createdOn,
    runAt: stored.startAfter,
    finishedAt: stored.completedOn,
  }
  switch (state) {
    case 'created':
      return { ...common, state: 'queued' }
    case 'active':
      return { ...common, state: 'running' }
    case 'cancelled':
      return { ...common, state }
    case 'completed':
      return { ...common, state, result: output ? decode(output, Decimal) : undefined }
    default:
      return {
        ...common,
        state: state === 'retry' ? 'retrying' : state,
        error: decodeError(output),
      }
  }
}
