import { validateInput } from '@app/operations/adapter'
import type { JobOptions, RetryOptions } from './types.js'

export type AnyJobOptions = JobOptions<unknown, unknown, unknown, never>

/** A job of an app: its name and its options, with the defaults filled in. */
export interface Definition extends Omit<AnyJobOptions, 'retry'> {
  name: string
  retry: Required<RetryOptions>
  concurrency: number
  timeoutSeconds: number
  leaseSeconds: number
}

export function toDefinition(name: string, options: AnyJobOptions): Definition {
  const { retry = {}, concurrency = 5, timeoutSeconds = 900, leaseSeconds = 15 } = options
  const given: RetryOptions = typeof retry === 'number' ? { limit: retry } : retry
  const { limit = 3, delaySeconds = 1, backoff = true } = given
  return {
    ...options,
    name,
    retry: { limit, delaySeconds, backoff },
    concurrency,
    timeoutSeconds,
    leaseSeconds,
  }
}

export async function parseArgs({ name, input }: Definition, args: unknown): Promise<unknown> {
  if (!input) return args
  try {
    return await validateInput(input, args)
  } catch (cause) {
    // Not the 422 itself: these arguments come from the server's code, not from its caller.
    throw new TypeError(`The job ${name} was given bad arguments. ${(cause as Error).message}`, {
      cause,
    })
  }
}
