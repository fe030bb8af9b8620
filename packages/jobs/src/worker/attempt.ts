import { setTimeout as sleep } from 'node:timers/promises'
import type { PluginHost } from '@app/kit/server'
import { createContext } from '@app/operations/adapter'
import type PgBoss from 'pg-boss'
import { parseArgs, type Definition } from '../definition/definition.js'
import { decode, encode, encodeError } from '../queue/payload.js'
import type { Queue } from '../queue/queue.js'
import { renewLease } from '../queue/statements.js'

type StoredJob = PgBoss.JobWithMetadata<unknown>
type Outcome = { result: unknown } | { error: unknown }

/** How long to keep trying to record an outcome while PostgreSQL is away. */
const RECORD_ATTEMPTS = 60
const RECORD_PAUSE_MS = 1000

/** Runs one attempt under a lease, and records how it ended. Never rejects. */
export async function runAttempt(
  host: PluginHost,
  queue: Queue,
  definition: Definition,
  stored: StoredJob,
): Promise<void> {
  const { name, leaseSeconds } = definition
  const { id, retryCount, retryLimit } = stored
  const fields = { job: name, id, attempt: retryCount + 1 }
  const controller = new AbortController()

  const renew = () => renewLease(queue, stored, leaseSeconds)
  async function heartbeat(): Promise<void> {
    // With no answer there is no telling, so the job goes on.
    if (await renew().catch(() => true)) return
    controller.abort(new Error('The job was cancelled, or has passed to another worker.'))
  }
  // A retry inherits the expiry that its last attempt had reached.
  if (retryCount > 0) void heartbeat()
  const timer = setInterval(heartbeat, (leaseSeconds * 1000) / 3)
  const outcome = await runHandler(host, definition, stored, controller)
  clearInterval(timer)

  const output = 'error' in outcome ? encodeError(outcome.error) : encodeResult(outcome.result)
  for (let tries = 1; ; tries++) {
    try {
      // pg-boss would let a late attempt complete or fail the one that replaced it.
      if (!(await renew())) return
      if (!('error' in outcome)) return await queue.boss.complete(name, id, output!)
      const sequel = retryCount < retryLimit ? ', and will be retried' : ' for good'
      host.log.error(`The job ${name} failed${sequel}.`, { ...fields, error: outcome.error })
      return await queue.boss.fail(name, id, output!)
    } catch (error) {
      if (tries === RECORD_ATTEMPTS) {
        return host.log.error(
          `The end of the job ${name} could not be recorded, so it may run again.`,
          { ...fields, error },
        )
      }
      await sleep(RECORD_PAUSE_MS)
    }
  }

  function encodeResult(result: unknown): object | undefined {
    try {
      return result === undefined ? undefined : encode(result)
    } catch (error) {
      // The work is done. Failing now would only repeat it.
      host.log.warn(
        `The result of the job ${name} was not stored. ${(error as Error).message}`,
        fields,
      )
      return undefined
    }
  }
}

async function runHandler(
  { database, Decimal }: PluginHost,
  definition: Definition,
  { id, data, retryCount }: StoredJob,
  controller: AbortController,
): Promise<Outcome> {
  const { entities, handler, timeoutSeconds } = definition
  async function run(): Promise<unknown> {
    const args = await parseArgs(definition, decode(data, Decimal))
    const job = { id, attempt: retryCount + 1, signal: controller.signal }
    return handler(args, { ...createContext({ database, entities }), job })
  }

  let timer: NodeJS.Timeout | undefined
  const timeout = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(() => {
      const error = new Error(
        `The job took more than ${timeoutSeconds} s. Raise \`timeoutSeconds\` if it needs longer.`,
      )
      reject(error)
      controller.abort(error)
    }, timeoutSeconds * 1000)
  })
  try {
    return { result: await Promise.race([timeout, run()]) }
  } catch (error) {
    return { error }
  } finally {
    clearTimeout(timer)
  }
}
