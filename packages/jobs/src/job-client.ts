import { randomUUID } from 'node:crypto'
import { checkOptions, isRecord } from '@app/kit'
import type { ListedJob, PluginHost } from '@app/kit/server'
import { submitRules } from './definition/check-job.js'
import { parseArgs, type Definition } from './definition/definition.js'
import type { JobStatus, SubmitOptions } from './definition/types.js'
import { decode, decodeError, encode, type Payload } from './store/payload.js'
import type { Store, StoredJob } from './store/store.js'

/** What a job value's methods do while its app runs. */
export interface JobClient {
  /** `id` is for an occurrence of a schedule, which every worker submits. */
  submit(
    args: unknown,
    options: SubmitOptions,
    startAfter?: number | Date,
    id?: string,
  ): Promise<string>
  cancel(id: string): Promise<boolean>
  status(id: string): Promise<JobStatus | null>
}

export const isJobId = (id: string): boolean => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(id)

export function createJobClient(
  host: PluginHost,
  store: Store,
  definition: Definition,
  wake: (() => void) | undefined,
): JobClient {
  const { name } = definition

  return {
    async submit(args, options, startAfter, id = randomUUID()) {
      const chosen = withDefaults(definition, options, await parseArgs(definition, args))
      const data = encodeArgs(name, args)
      const added = await host.intercept({ kind: 'submit', name }, () =>
        store.add(definition, {
          ...chosen,
          id,
          startAfter,
          data: { ...data, trace: host.traceContext() },
        }),
      )
      if (!host.database.inTransaction()) wake?.()
      return added
    },

    cancel: async (id) => isJobId(id) && store.cancel(name, id.toLowerCase()),

    async status(id) {
      const stored = isJobId(id) && (await store.find(name, id.toLowerCase()))
      return stored ? toStatus(stored, host.Decimal) : null
    },
  }
}

function withDefaults(
  { name, priority = 0, key }: Definition,
  options: SubmitOptions,
  args: unknown,
): { priority: number; key: string | undefined } {
  if (!isRecord(options as unknown)) {
    throw new TypeError(
      `${name}.submit() takes the job's arguments as one value, then { priority, key }.`,
    )
  }
  const chosen = {
    ...options,
    priority: options.priority ?? priority,
    key: options.key ?? (typeof key === 'function' ? key(args) : key),
  }
  const [problem] = checkOptions(`${name}.submit()`, chosen, submitRules)
  if (problem) throw new TypeError(`${problem.message} ${problem.fix}`)
  return chosen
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

function toStatus(stored: StoredJob, Decimal: unknown): JobStatus {
  const { id, state, output, attempts, submittedAt, runAt, finishedAt } = stored
  const common = { id, attempts, submittedAt, runAt, finishedAt }
  if (state === 'retrying' || state === 'failed')
    return { ...common, state, error: decodeError(output) }
  if (state !== 'completed') return { ...common, state }
  return { ...common, state, result: output ? decode(output, Decimal) : undefined }
}

export function toListed({
  id,
  name,
  state,
  attempts,
  finishedAt,
  runAt,
  output,
}: StoredJob): ListedJob {
  const error = state === 'failed' || state === 'retrying' ? decodeError(output) : undefined
  return { id, name, attempts, time: finishedAt ?? runAt, error }
}
