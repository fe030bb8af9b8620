import { STATUS_CODES } from 'node:http'
import { isDatabaseBusy, type Logger } from '@app/kit/server'
import { HttpError } from '../http-error.js'
import { invalidInput } from '../pipeline/validate.js'

export interface FailureOptions {
  /** Sends an unexpected error's message and stack. For development only. */
  exposeErrors?: boolean | undefined
  /** `console` by default. */
  log?: Pick<Logger, 'error'> | undefined
  /** What failed, for the log: `Operation getTasks`. */
  label?: string | undefined
  /** Added to the log entry. */
  requestId?: string | undefined
  /** Is told of an unexpected error, before the log is. */
  onError?: ((error: unknown) => unknown) | undefined
}

/** What the caller is told of an error. */
export interface Failure {
  status: number
  /** `{message, data?}` as JSON. */
  text: string
  /** In seconds. */
  retryAfter?: number | undefined
}

interface DriverError {
  cause?: { originalCode?: string }
}

/** Text and JSON columns cannot hold a NUL. Prisma passes the refusal on bare, or wrapped. */
function isNulInText(error: unknown): boolean {
  const { meta, cause } = Object(error) as DriverError & {
    meta?: { driverAdapterError?: DriverError }
  }
  const { originalCode } = meta?.driverAdapterError?.cause ?? cause ?? {}
  return originalCode === '22021' || originalCode === '22P05'
}

/**
 * The answer for an error that is not the app's fault: an HttpError itself, a 503 for a database
 * with no connection to spare, or a 422 for text that it cannot store. Otherwise `undefined`.
 *
 * @example
 * if (!toHttpError(error)) report(error)
 */
export function toHttpError(error: unknown): HttpError | undefined {
  if (error instanceof HttpError) return error as HttpError
  if (isDatabaseBusy(error)) {
    const retryAfter = error.retryAfterSeconds
    return new HttpError(503, 'The server is busy. Try again shortly.', { retryAfter })
  }
  if (!isNulInText(error)) return undefined
  return invalidInput([{ path: [], message: 'Text cannot hold the character NUL (U+0000)' }])
}

/** Never throws, whatever the logger or `onError` does. */
export function reportError(error: unknown, options: FailureOptions): void {
  const { log, label = 'A request', requestId, onError } = options
  function write(subject: string, error: unknown): void {
    try {
      ;(log ?? console).error(`${subject} failed`, requestId ? { error, requestId } : { error })
    } catch {
      // There is nowhere left to report it.
    }
  }
  if (onError) {
    new Promise((resolve) => resolve(onError(error))).catch((own) => write('onError', own))
  }
  write(label, error)
}

/** Decides what the caller is told. An unexpected error is reported, and masked. */
export function describeFailure(error: unknown, options: FailureOptions): Failure {
  const expected = toHttpError(error)
  if (expected) {
    try {
      return describeHttpError(expected)
    } catch (mistake) {
      error = mistake
    }
  }
  reportError(error, options)
  const body =
    options.exposeErrors && error instanceof Error
      ? { message: error.message, data: { stack: error.stack } }
      : { message: STATUS_CODES[500] }
  return { status: 500, text: JSON.stringify(body) }
}

function describeHttpError(error: HttpError): Failure {
  const { statusCode: status, data } = error
  if (!Number.isInteger(status) || status < 400 || status > 599) {
    throw new RangeError(`An HttpError's status must be from 400 to 599, not ${status}.`, {
      cause: error,
    })
  }
  const message = error.message || (STATUS_CODES[status] ?? `HTTP ${status}`)
  const bigintAsText = (_: string, v: unknown): unknown => (typeof v === 'bigint' ? `${v}` : v)
  const { retryAfter } = Object(data) as { retryAfter?: number }
  const asksToWait = (status === 429 || status === 503) && Number.isSafeInteger(retryAfter)
  return {
    status,
    text: JSON.stringify({ message, data }, bigintAsText),
    retryAfter: asksToWait ? retryAfter : undefined,
  }
}
