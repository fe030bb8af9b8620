import type { IncomingMessage, ServerResponse } from 'node:http'
import {
  aBoolean,
  aCountOf,
  aFunction,
  aListOf,
  checkOptions,
  type Problem,
  type Rule,
} from '@app/kit'
import type { FinishedQuery, HostDatabase, Logger } from '@app/kit/server'
import type { BodyOptions } from '../adapter/json-body.js'
import type { OriginPolicyOptions } from '../adapter/origin-policy.js'
import type { SendErrorOptions } from '../adapter/send.js'
import type { RegisteredUser } from '../register.js'
import type { WireOptions } from '../wire/format.js'

/** Who made a request. */
export interface Caller {
  user: RegisteredUser | { id: string | number }
  /** Names the session, for `afterQuery`. */
  session?: string
}

export interface OperationsHandlerOptions extends BodyOptions, OriginPolicyOptions, WireOptions {
  /** Queries, actions and cruds by name. */
  operations: object
  /** A Prisma client. Nothing is observed, so an omitted `entities` counts as every model. */
  db?: object | undefined
  /** A database from @app/db, in place of `db`. It observes what each call reads and writes. */
  database?: HostDatabase | undefined
  /** Finds the caller, or gives null. Without it, everyone is anonymous. */
  authenticate?(
    req: IncomingMessage,
    res: ServerResponse,
  ): Caller | null | PromiseLike<Caller | null>
  /** Sends unexpected errors' messages and stacks. For development only. */
  exposeErrors?: boolean | undefined
  /** Where unexpected errors go. `console` by default. */
  log?: Pick<Logger, 'error'> | undefined
  /** Runs when a query has succeeded, before its response is sent. A failure is only logged. */
  afterQuery?: ((query: FinishedQuery) => unknown) | undefined
  /** Names the request in the log entry of an unexpected error. */
  requestId?: ((req: IncomingMessage) => string | undefined) | undefined
  /** More response headers, as a flat `[name, value, ...]` list. */
  headers?: ((req: IncomingMessage) => readonly string[]) | undefined
}

const anObject: Rule = { expected: 'an object', test: (value) => Object(value) === value }

const RULES: Record<keyof OperationsHandlerOptions, Rule> = {
  operations: { ...anObject, required: true },
  db: anObject,
  database: anObject,
  authenticate: aFunction,
  allowedOrigins: aListOf('origins'),
  appUrl: { expected: 'a URL', test: (value) => typeof value === 'string' },
  bodyLimit: aCountOf('bytes'),
  bodyTimeout: aCountOf('milliseconds'),
  depthLimit: aCountOf('levels'),
  Decimal: aFunction,
  exposeErrors: aBoolean,
  log: anObject,
  afterQuery: aFunction,
  requestId: aFunction,
  headers: aFunction,
}

export function checkHandlerOptions(options: OperationsHandlerOptions): Problem[] {
  return checkOptions('createOperationsHandler()', options, RULES)
}

/** How to log and send a failure of this request. */
export function reporting(
  options: OperationsHandlerOptions,
  req: IncomingMessage,
  label: string,
): SendErrorOptions {
  const { exposeErrors, log } = options
  try {
    return { exposeErrors, log, label, requestId: options.requestId?.(req) }
  } catch {
    // The failure being reported matters more than this one.
    return { exposeErrors, log, label }
  }
}
