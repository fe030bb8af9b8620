import type { IncomingMessage, ServerResponse } from 'node:http'
import { isThenable } from '../pipeline/operation.js'
import { openEventStream } from './event-stream.js'
import { modelsText, type Format } from './format.js'
import type { Caller, OperationsHandlerOptions } from './handler-options.js'
import type { Route } from './routes.js'
import { encodingFor, sendCompressed, sendError, sendJson } from './send.js'
import { ServedCall } from './served-call.js'

/**
 * Answers one call: body, session, pipeline, response. It uses callbacks because every promise
 * costs time, more so while AsyncLocalStorage is on. No step lets an error escape.
 */
export function answer(
  route: Route,
  format: Format,
  req: IncomingMessage,
  res: ServerResponse,
  headers: string[],
  options: OperationsHandlerOptions,
): void {
  const { kind, settings } = route.definition
  const call = new ServedCall(route, options, { req, res })

  // A live query is woken only by the rows that it read.
  if (req.headers['x-app-live']) call.access.rows = []

  function allHeaders(): string[] {
    const { reads, writes } = call.access
    return [...headers, 'x-app-reads', modelsText(reads), 'x-app-writes', modelsText(writes)]
  }

  function fail(error: unknown): void {
    call.end()
    call.declareAccess()
    sendError(res, call.explain(error), { ...call.reporting(), headers: allHeaders() })
  }

  function succeed(output: unknown): void {
    call.end()
    try {
      const pieces = format.encode(output, options)
      if (kind === 'query' && options.afterQuery) call.announce(req, res)
      const encoding = options.compress !== false && encodingFor(req, pieces)
      if (encoding) sendCompressed(res, 200, pieces, allHeaders(), encoding).catch(fail)
      else sendJson(res, 200, pieces, allHeaders())
    } catch (error) {
      fail(error)
    }
  }

  function start(body: unknown, caller: Caller | null): void {
    try {
      const read = (): unknown => format.decode(body, options)
      if (kind === 'stream') {
        const stream = openEventStream(call, res, format, headers, fail)
        call.run(caller, read, stream.emit).then(stream.end, stream.fail)
      } else {
        call.declareAccess()
        call.run(caller, read).then(succeed, fail)
      }
    } catch (error) {
      fail(error)
    }
  }

  format.receive(req, options, (refusal, body) => {
    if (refusal) return fail(refusal)
    try {
      const caller = settings.auth === false ? null : options.authenticate?.(req, res)
      if (isThenable(caller)) caller.then((found) => start(body, found ?? null), fail)
      else start(body, caller ?? null)
    } catch (error) {
      fail(error)
    }
  })
}
