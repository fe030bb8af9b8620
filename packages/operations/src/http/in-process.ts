import { IncomingMessage, ServerResponse } from 'node:http'
import { Socket } from 'node:net'
import type { Access } from '@app/kit/server'
import { HttpError } from '../http-error.js'
import { describeFailure } from './failure.js'
import { superjson } from './format.js'
import type { Caller, OperationsHandlerOptions } from './handler-options.js'
import { createRoutes } from './routes.js'
import { ServedCall } from './served-call.js'

/** A query, as a client would send it. */
export interface InProcessCall {
  /** Such as `/operations/get-tasks`. */
  path: string
  /** The arguments, as superjson text. */
  body: string
  identity: Caller | null
  /** Becomes `context.request`. */
  req?: IncomingMessage | null | undefined
  /** Whom `rateLimit` counts when there is no `req`. */
  chargedAddress?: string | undefined
  signal?: AbortSignal | undefined
  /** Asks for the ticket of a live query. */
  live?: boolean | undefined
}

/** What that client would get. */
export interface InProcessAnswer {
  status: number
  /** The body, exactly as over HTTP: an unexpected error has been reported and masked. */
  text: string
  /** What `text` encodes, if the query succeeded. It may be shared with the handler: copy it. */
  output?: unknown
  access: Access
  ticket: string | null
}

/** `afterQuery` finds a live query by a request's header, and answers in a response's. */
function ticketFor(call: ServedCall): string | null {
  const visit = call.source.req
  const req = new IncomingMessage(visit?.socket ?? new Socket())
  req.headers = { ...visit?.headers, 'x-app-live': '1' }
  const res = new ServerResponse(req)
  call.announce(req, res)
  return res.getHeader('x-app-live')?.toString() ?? null
}

function refusal(status: number, message: string): InProcessAnswer {
  const { text } = describeFailure(new HttpError(status, message), {})
  return { status, text, access: { reads: new Set(), writes: new Set() }, ticket: null }
}

/**
 * Answers queries without the network, for a page that is rendered on the server. It takes the
 * options of `createOperationsHandler`, and the function that it gives never rejects.
 *
 * @example
 * const call = createCaller({ operations, database })
 * const { text } = await call({ path: '/operations/get-tasks', body: '{}', identity, req })
 */
export function createCaller(
  options: OperationsHandlerOptions,
): (call: InProcessCall) => Promise<InProcessAnswer> {
  const routes = createRoutes(options)

  return async ({ path, body, identity, req, chargedAddress, signal, live }) => {
    const route = routes.get(path)
    if (!route) return refusal(404, `There is no operation at ${path}.`)
    const { kind, settings } = route.definition
    if (kind !== 'query') {
      return refusal(
        405,
        `The ${kind} \`${route.name}\` cannot run while a page is rendered. Call it from an event handler.`,
      )
    }
    const call = new ServedCall(route, options, { req, chargedAddress, signal })
    const { access } = call
    access.rows = []
    try {
      call.declareAccess()
      const caller = settings.auth === false ? null : identity
      const output = await call.run(caller, () => superjson.decode(body, options))
      const text = superjson.encode(output, options).join('')
      return { status: 200, text, output, access, ticket: live ? ticketFor(call) : null }
    } catch (error) {
      const { status, text } = describeFailure(call.explain(error), call.reporting())
      return { status, text, access, ticket: null }
    } finally {
      call.end()
    }
  }
}
