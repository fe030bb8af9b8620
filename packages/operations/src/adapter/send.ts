import { STATUS_CODES, type IncomingMessage, type ServerResponse } from 'node:http'
import type { Logger } from '@app/kit/server'
import { HttpError } from '../http-error.js'

export interface SendErrorOptions {
  /** Sends an unexpected error's message and stack. For development only. */
  exposeErrors?: boolean | undefined
  /** `console` by default. */
  log?: Pick<Logger, 'error'> | undefined
  /** What failed, for the log: `Operation getTasks`. */
  label?: string | undefined
  /** Added to the log entry. */
  requestId?: string | undefined
  /** More headers, as a flat `[name, value, ...]` list. */
  headers?: readonly string[] | undefined
}

/** Sends JSON text, given in one or more pieces, with one `writeHead`. It adds to `headers`. */
export function sendJson(
  res: ServerResponse,
  status: number,
  pieces: readonly string[],
  headers: string[],
): void {
  let length = 0
  for (const piece of pieces) length += Buffer.byteLength(piece)
  headers.push('content-type', 'application/json; charset=utf-8')
  headers.push('content-length', `${length}`)
  res.writeHead(status, headers)
  for (let i = 0; i < pieces.length - 1; i++) res.write(pieces[i])
  res.end(pieces.at(-1))
}

/** Never throws, whatever the logger does. */
export function logError(error: unknown, options: SendErrorOptions): void {
  const { log, label = 'A request', requestId } = options
  try {
    ;(log ?? console).error(`${label} failed`, requestId ? { error, requestId } : { error })
  } catch {
    // There is nowhere left to report it.
  }
}

function describe(error: unknown, options: SendErrorOptions): [status: number, text: string] {
  if (error instanceof HttpError) {
    const { statusCode, data } = error
    try {
      if (!Number.isInteger(statusCode) || statusCode < 400 || statusCode > 599) {
        throw new RangeError(`An HttpError's status must be from 400 to 599, not ${statusCode}.`, {
          cause: error,
        })
      }
      const message = error.message || (STATUS_CODES[statusCode] ?? `HTTP ${statusCode}`)
      const bigintAsText = (_: string, v: unknown): unknown => (typeof v === 'bigint' ? `${v}` : v)
      return [statusCode, JSON.stringify({ message, data }, bigintAsText)]
    } catch (mistake) {
      error = mistake
    }
  }
  logError(error, options)
  const body =
    options.exposeErrors && error instanceof Error
      ? { message: error.message, data: { stack: error.stack } }
      : { message: STATUS_CODES[500] }
  return [500, JSON.stringify(body)]
}

/**
 * Closing at once would reset the connection before the client had read the answer. So the rest of
 * the body is discarded for a moment, and only a client that is still sending is cut off.
 */
function discardBody(req: IncomingMessage): void {
  if (req.complete) return
  req.resume()
  setTimeout(() => req.complete || req.socket.destroy(), 2000).unref()
}

/**
 * Answers with `{message, data?}`. Anything but an HttpError is logged and sent as a masked 500.
 * Never throws.
 *
 * @example
 * work(req).catch((error) => sendError(res, error, { log, label: 'POST /webhook' }))
 */
export function sendError(
  res: ServerResponse,
  error: unknown,
  options: SendErrorOptions = {},
): void {
  try {
    const [status, text] = describe(error, options)
    if (res.writableEnded) return
    // Half an answer must not pass for a whole one.
    if (res.headersSent) return void res.destroy()
    sendJson(res, status, [text], [...(options.headers ?? [])])
    discardBody(res.req)
  } catch (failure) {
    logError(failure, options)
    res.destroy()
  }
}
