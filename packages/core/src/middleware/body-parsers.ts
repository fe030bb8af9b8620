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

/** Express's parsers would wait for a slow body for minutes. */
export function withBodyDeadline(parser: RequestHandler): RequestHandler {
  return (req, res, next) => {
    let isLate = false
    const timer = setTimeout(() => {
      isLate = true
      res.set('connection', 'close')
      next(new HttpError(408, 'The body took too long to arrive.'))
    }, bodyDeadline)
    void parser(req, res, (error?: unknown) => {
      clearTimeout(timer)
      if (!isLate) next(error)
    })
  }
}
