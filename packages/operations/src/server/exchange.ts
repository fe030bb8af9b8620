import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Access, Identity } from '@app/kit/server'
import { parseBody, receiveBody } from '../adapter/json-body.js'
import { logError, sendError, sendJson } from '../adapter/send.js'
import { HttpError } from '../http-error.js'
import { serializeInPieces } from '../wire/serialize-on-server.js'
import { deserializeUntrusted } from '../wire/untrusted.js'
import { buildContext } from './context.js'
import { reporting, type Caller, type OperationsHandlerOptions } from './handler-options.js'
import { declareAccess, execute, isThenable, requireUser } from './operation.js'
import type { Route } from './routes.js'

function modelsHeader(models: Set<string>): string {
  if (models.size === 0) return ''
  const text = [...models].join()
  // A name that cannot go in a header is covered by "everything", as `*` itself is.
  return /[^\w,-]/.test(text) ? '*' : text
}

function decode(body: unknown, options: OperationsHandlerOptions): unknown {
  const payload = parseBody(body, options)
  if (payload === undefined) return undefined
  try {
    return deserializeUntrusted(payload, { Decimal: options.Decimal, maxDepth: options.depthLimit })
  } catch (error) {
    // The message quotes a path, which is as long as the client likes.
    throw new HttpError(400, (error as Error).message.slice(0, 500))
  }
}

/**
 * Answers one call: body, session, arguments, handler, response. It uses callbacks because every
 * promise costs time, more so while AsyncLocalStorage is on. No step lets an error escape.
 */
export function answer(
  route: Route,
  req: IncomingMessage,
  res: ServerResponse,
  headers: string[],
  options: OperationsHandlerOptions,
): void {
  const { name, kind, settings } = route
  const { db, database } = options
  const access: Access = { reads: new Set(), writes: new Set() }
  const scope = { db, database, access }
  declareAccess(kind, settings, scope)

  function allHeaders(): string[] {
    const { reads, writes } = access
    return [...headers, 'x-app-reads', modelsHeader(reads), 'x-app-writes', modelsHeader(writes)]
  }

  function fail(error: unknown): void {
    access.session = undefined
    sendError(res, error, {
      ...reporting(options, req, `Operation ${name}`),
      headers: allHeaders(),
    })
  }

  function announce(identity: Identity | null): void {
    const report = (error: unknown): void =>
      logError(error, reporting(options, req, `afterQuery for ${name}`))
    try {
      const result = options.afterQuery?.({ name, req, res, identity, reads: access.reads })
      if (isThenable(result)) result.then(undefined, report)
    } catch (error) {
      report(error)
    }
  }

  function succeed(output: unknown, caller: Caller | null): void {
    // A timer that the handler started keeps `access`, but no longer acts for the caller.
    access.session = undefined
    try {
      const pieces = serializeInPieces(output, options)
      if (kind === 'query' && options.afterQuery) announce(caller as Identity | null)
      sendJson(res, 200, pieces, allHeaders())
    } catch (error) {
      fail(error)
    }
  }

  function run(body: unknown, caller: Caller | null): void {
    try {
      const user = caller?.user ?? null
      requireUser(settings, user)
      access.session = caller?.session
      const args = decode(body, options)
      const context = buildContext(scope, settings.entities, user, route.entities)
      const output = database
        ? database.track(access, () => execute(settings, args, context))
        : execute(settings, args, context)
      output.then((value) => succeed(value, caller), fail)
    } catch (error) {
      fail(error)
    }
  }

  receiveBody(req, options, (refusal, body) => {
    if (refusal) return fail(refusal)
    try {
      const caller = settings.auth === false ? null : options.authenticate?.(req, res)
      if (isThenable(caller)) caller.then((found) => run(body, found ?? null), fail)
      else run(body, caller ?? null)
    } catch (error) {
      fail(error)
    }
  })
}
