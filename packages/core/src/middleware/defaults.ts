import type { Handler } from '@app/kit/server'
import type { OriginPolicy } from '@app/operations/adapter'
import cookieParser from 'cookie-parser'
import { urlencoded, type RequestHandler } from 'express'
import { requestIdOf, type LogRequest } from '../log/request-log.js'
import { createJsonParser, withBodyLimits } from './body-parsers.js'
import type { MiddlewareMap } from './stacks.js'

interface Parts {
  helmet: Handler
  origins: OriginPolicy
  logRequest: LogRequest
  bodyLimit: number
  depthLimit: number | undefined
}

export function createDefaultMiddleware(parts: Parts): MiddlewareMap {
  const { helmet, origins, logRequest, bodyLimit, depthLimit } = parts
  const cors: RequestHandler = (req, res, next) => {
    if (origins.preflight(req, res)) return
    const headers = origins.corsHeaders(req)
    for (let i = 0; i < headers.length; i += 2) res.setHeader(headers[i]!, headers[i + 1]!)
    next()
  }
  const logger: RequestHandler = (req, res, next) => {
    res.setHeader('x-request-id', requestIdOf(req))
    logRequest(req, res, req.originalUrl)
    next()
  }
  return new Map<string, RequestHandler>([
    ['helmet', helmet],
    ['cors', cors],
    ['logger', logger],
    ['json', createJsonParser({ bodyLimit, depthLimit })],
    ['urlencoded', withBodyLimits(urlencoded({ limit: bodyLimit, inflate: false }), bodyLimit)],
    ['cookies', cookieParser()],
  ])
}
