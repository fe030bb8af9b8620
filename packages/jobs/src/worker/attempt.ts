import { setTimeout as sleep } from 'node:timers/promises'
import type { PluginHost, Work } from '@app/kit/server'
import { createContext } from '@app/operations/adapter'
import { parseArgs, type Definition } from '../definition/definition.js'
import type { JobContext } from '../definition/types.js'
import { decode, encode, encodeError, type Payload } from '../store/payload.js'
import type { Store, StoredJob } from '../store/store.js'

type Outcome = { result: unknown } | { error: unknown }

/** How long to keep trying to record an outcome while the database is away. */
const RECORD_ATTEMPTS = 60
const RECORD_PAUSE_MS = 1000

/** Runs one attempt under a lease, and records how it ended. Never rejects. */
export async function runAttempt(
  host: PluginHost,
  store: Store,
  definition: Definition,
  stored: StoredJob,
): Promise<void> {
  const { name, leaseSeconds } = definition
  const { id, attempts, retryLimit } = stored
  const fields = { job: name, id, attempt: attempts }
  const trace = (stored.data as Payload | null)?.trace
  const work: Work = { kind: 'job', name, trace, attributes: { id, attempt: attempts } }
  const controller = new AbortController()

  const renew = () => store.renew(stored, leaseSeconds)
  async function heartbeat(): Promise<void> {
    // With no answer there is no telling, so the job goes on.
    if (await renew().catch(() => true)) return
    controller.abort(new Error('The job was cancelled, or has passed to another worker.'))
  }
  // A retry inherits the expiry that its last attempt had reached.
  if (attempts > 1) void heartbeat()
  const timer = setInterval(heartbeat, (leaseSeconds * 1000) / 3)
  const outcome: Outcome = await host
    .intercept(work, () => runHandler(host, definition, stored, controller))
    .then(
      (result) => ({ result }),
      (error: unknown) => ({ error }),
    )
  clearInterval(timer)

  const output = 'error' in outcome ? encodeError(outcome.error) : encodeResult(outcome.result)
  for (let tries = 1; ; tries++) {
    try {
      // A late attempt must not complete or fail the one that replaced it.
      if (!(await renew())) return
      if (!('error' in outcome)) return await store.complete(stored, output)
      const sequel = attempts <= retryLimit ? ', and will be retried' : ' for good'
      host.report(outcome.error, work, `The job ${name} failed${sequel}.`)
      return await store.fail(stored, output!)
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
  { database, Decimal, callHooks }: PluginHost,
  definition: Definition,
  { id, data, attempts }: StoredJob,
  controller: AbortController,
): Promise<unknown> {
  const { entities, handler, timeoutSeconds } = definition
  async function run(): Promise<unknown> {
    const args = await parseArgs(definition, decode(data, Decimal))
    const { signal } = controller
    const context = createContext({ ...callHooks, database, entities, signal })
    const job = { id, attempt: attempts, signal }
    return handler(args, Object.assign(context, { job }) as JobContext<never>)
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
    return await Promise.race([timeout, run()])
  } finally {
    clearTimeout(timer)
  }
}
