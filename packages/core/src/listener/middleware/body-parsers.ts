import { readJsonBody } from '@app/operations/adapter'
import { HttpError } from '@app/operations/server'
import type { RequestHandler } from 'express'

const bodyDeadline = 30_000

/** Reads JSON as the operations handler does, so that a call is treated alike on either path. */
export function createJsonParser(limits: {
  bodyLimit: number
  depthLimit: number | undefined
}): RequestHandler {
  return (req, _res, next) => {
    if (!req.is('application/json') || req.headers['content-length'] === '0') return next()
    readJsonBody(req, limits).then((body) => {
      req.body = body
      next()
    }, next)
  }
}

/**
 * Alone, express's parsers wait minutes for a slow body, read an oversized one to its end before
 * they refuse it, and take an aborted one for no body at all.
 */
export function withBodyLimits(parser: RequestHandler, bodyLimit: number): RequestHandler {
  return (req, res, next) => {
    if (!req.socket.readable && !req.readableEnded) {
      return next(new HttpError(400, 'The request was aborted.'))
    }
    let isSettled = false
    let size = 0
    const timer = setTimeout(() => {
      res.set('connection', 'close')
      settle(new HttpError(408, 'The body took too long to arrive.'))
    }, bodyDeadline)

    function settle(error?: unknown): void {
      if (isSettled) return
      isSettled = true
      clearTimeout(timer)
      req.off('data', count)
      next(error)
    }
    function count(chunk: Buffer): void {
      checkSize((size += chunk.length))
    }
    function checkSize(bytes: number): void {
      if (bytes <= bodyLimit) return
      const message = `The body is larger than the limit of ${bodyLimit} bytes (bodyLimit).`
      settle(new HttpError(413, message))
    }

    void parser(req, res, settle)
    // A parser passes at once on a body that is not its kind.
    if (isSettled) return
    req.on('data', count)
    checkSize(Number(req.headers['content-length'] ?? 0))
  }
}
