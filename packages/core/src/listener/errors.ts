import { STATUS_CODES } from 'node:http'
import type { PluginHost } from '@app/kit/server'
import { sendError } from '@app/operations/adapter'
import { HttpError } from '@app/operations/server'
import type { ErrorRequestHandler, Request, RequestHandler, Response } from 'express'
import { apiMatchOf } from './match-api.js'

export const notFound: RequestHandler = (_req, res) => {
  res.status(404).json({ message: 'Not found' })
}

export function createErrorHandler({ report, mode }: PluginHost): ErrorRequestHandler {
  // Express knows an error handler by its four parameters.
  return (error: unknown, req, res, _next) => {
    // The request's own line has status 499 for that.
    if (isClientLeaving(error, req, res)) return
    const api = apiMatchOf(req)
    const work = api?.work ?? { kind: 'request', name: `${req.method} ${req.path}`, req }
    const label = api ? `API ${api.name}` : work.name
    if (res.headersSent) {
      report(error, work, `${label} failed after its response had begun`)
      if (!res.writableEnded) res.destroy()
      return
    }
    // A file that failed to send may have left these behind.
    for (const name of ['content-encoding', 'cache-control', 'etag']) res.removeHeader(name)
    sendError(res, asHttpError(error), {
      exposeErrors: mode === 'development',
      // It logs only what it does not know as an answer for the caller.
      log: { error: (message, fields) => report(fields?.error, work, message) },
      label,
    })
  }
}

/** What a handler's streams throw when the client abandons an upload or a download. */
function isClientLeaving(error: unknown, req: Request, res: Response): boolean {
  if (!(error instanceof Error) || !req.socket.destroyed) return false
  // The echo of `context.signal`.
  if (error.name === 'AbortError') return true
  const { code } = error as NodeJS.ErrnoException
  // A pipeline whose source failed has passed that error on to the response.
  if (code === 'ERR_STREAM_PREMATURE_CLOSE') return !res.errored
  return code === 'ECONNRESET' && error === req.errored
}

/** Express and its middleware mark a client's mistake in their own way. */
function asHttpError(error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof HttpError) return error
  const { status, expose } = error as { status?: unknown; expose?: unknown }
  if (typeof status !== 'number' || status < 400 || status > 499) return error
  if (expose === true) return new HttpError(status, error.message)
  // Any other error with a status may be an upstream service's, and stays a 500.
  const isFromExpress = expose === false || error instanceof URIError
  return isFromExpress ? new HttpError(status, STATUS_CODES[status]) : error
}
