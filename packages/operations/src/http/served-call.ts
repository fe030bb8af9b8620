import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Access, Identity } from '@app/kit/server'
import { HttpError } from '../http-error.js'
import { Call, isAbortOf, type CallSource } from '../pipeline/call.js'
import type { Scope } from '../pipeline/context.js'
import { declareAccess } from '../pipeline/direct-call.js'
import { isThenable } from '../pipeline/operation.js'
import { run, type Invocation } from '../pipeline/run.js'
import { reportError, toHttpError, type FailureOptions } from './failure.js'
import { reporting, type Caller, type OperationsHandlerOptions } from './handler-options.js'
import type { Route } from './routes.js'

/** A call from outside, whichever transport brought it: who makes it, and what it has touched. */
export class ServedCall extends Call {
  declare readonly access: Access
  declare readonly hooks: OperationsHandlerOptions
  readonly route: Route
  readonly #scope: Scope
  #caller: Caller | null = null

  constructor(route: Route, options: OperationsHandlerOptions, source: CallSource) {
    super(options, source, { reads: new Set(), writes: new Set() })
    this.route = route
    this.#scope = { db: options.db, database: options.database, call: this }
    this.canAbandon = route.definition.kind === 'query'
  }

  /** Counts the entities that the operation lists as read or written. */
  declareAccess(): void {
    declareAccess(this.route.definition, this.#scope)
  }

  run(
    caller: Caller | null,
    read: Invocation['read'],
    emit?: Invocation['emit'],
  ): Promise<unknown> {
    const { name, definition, entities } = this.route
    const scope = this.#scope
    this.#caller = caller
    this.session = caller?.session
    const invocation = { name, scope, user: caller?.user ?? null, entities, read, emit }
    return scope.database
      ? scope.database.track(this.access, () => run(definition, invocation), this)
      : run(definition, invocation)
  }

  /** A timer that the handler started outlives the call, but no longer acts for the caller. */
  end(): void {
    this.session = undefined
    // A query past its time gives up its place at the database. Anything else may yet write.
    if (this.hasTimedOut && this.canAbandon) this.abort()
    else if (this.hasTimedOut) this.access.writes.add('*')
    else this.canAbandon = false
  }

  /** The error to answer with. A call that stopped because its caller left has not failed. */
  explain(error: unknown): unknown {
    if (error instanceof HttpError || !isAbortOf(this.signal, error)) return error
    return new HttpError(499, 'The caller left.')
  }

  override onLateError(error: unknown): void {
    if (!toHttpError(this.explain(error))) reportError(error, this.reporting())
  }

  reporting(label = `Operation ${this.route.name}`): FailureOptions {
    const { onError } = this.hooks
    const options = reporting(this.hooks, this.source.req, label)
    if (!onError) return options
    const { name, definition } = this.route
    const user = this.#caller?.user ?? null
    const failed = { kind: definition.kind, name, requestId: options.requestId, user }
    return { ...options, onError: (error) => onError(error, failed) }
  }

  /** Runs the `afterQuery` option. */
  announce(req: IncomingMessage, res: ServerResponse): void {
    const { name } = this.route
    const report = (error: unknown): void =>
      reportError(error, this.reporting(`afterQuery for ${name}`))
    try {
      const { reads, rows } = this.access
      const identity = this.#caller as Identity | null
      const result = this.hooks.afterQuery?.({ name, req, res, identity, reads, rows })
      if (isThenable(result)) result.then(undefined, report)
    } catch (error) {
      report(error)
    }
  }
}
