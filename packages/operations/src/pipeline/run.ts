// The one way in which an operation runs. Transports only decode its arguments and encode its result.
import { HttpError } from '../http-error.js'
import { forwardAbort, isAbortOf } from './call.js'
import { buildContext, entitiesOf, signalOf, type Scope, type ScopedContext } from './context.js'
import type { Entities } from './entities.js'
import { runMiddleware } from './middleware.js'
import { isThenable, PARSE, type Definition, type Settings } from './operation.js'
import { chargeRateLimit } from './rate-limit.js'
import { checkOutput, unwrapResult } from './validate.js'

/** One run of one operation. */
export interface Invocation {
  name: string
  scope: Scope
  user: ScopedContext['user']
  /** The operation's own, if they are known already. */
  entities?: Entities | undefined
  /** The caller's, for when there is no database. */
  standIns?: Entities | undefined
  /** Gives the arguments. It is not called for a caller who is refused, so an upload is not stored. */
  read(): unknown
  /** Takes each value of a stream. A promise holds the generator back. */
  emit?: ((value: unknown) => void | Promise<void>) | undefined
}

/** Runs an operation with all its checks. A stream's promise settles when the stream has ended. */
export function run(definition: Definition, invocation: Invocation): Promise<unknown> {
  const start = definition.settings.timeout ? executeInTime : execute
  const { call } = invocation.scope
  const { intercept } = call.hooks
  if (!intercept) return start(definition, invocation)
  const { name, user } = invocation
  const seen = { kind: definition.kind, name, user, request: call.request }
  return intercept(seen, () => start(definition, invocation))
}

/** It awaits only what is asynchronous: this is the hot path. */
async function execute(definition: Definition, invocation: Invocation): Promise<unknown> {
  const { settings, chain } = definition
  const { scope, user } = invocation
  if (definition.authRequired && !user) throw new HttpError(401, 'You must be logged in.')
  if (settings.rateLimit) await chargeRateLimit(definition, scope, user)

  let args = invocation.read()
  if (isThenable(args)) args = await args
  if (settings.input) {
    const result = settings.input['~standard'].validate(args)
    args = unwrapResult(isThenable(result) ? await result : result)
  }

  const { entities = entitiesOf(scope, settings.entities, invocation.standIns) } = invocation
  const added = scope.call.hooks.context?.({ user })
  const context = buildContext(scope, settings.entities, user, entities, added)
  if (settings[PARSE]) args = await settings[PARSE](args, context)

  let output =
    chain.length > 0
      ? runMiddleware(definition, args, { context, added, standIns: invocation.standIns }, (last) =>
          handle(settings, args, last, invocation),
        )
      : handle(settings, args, context, invocation)
  if (isThenable(output)) output = await output
  if (invocation.emit) return undefined
  if (
    (output as Partial<AsyncGenerator> | undefined)?.[Symbol.asyncIterator] &&
    isGenerator(output)
  ) {
    throw new TypeError(
      `The ${definition.kind} \`${invocation.name}\` gave an async generator. Define it with stream().`,
    )
  }
  return settings.output ? checkOutput(settings.output, output) : output
}

function isGenerator(value: unknown): boolean {
  return Object.prototype.toString.call(value) === '[object AsyncGenerator]'
}

function handle(
  settings: Settings,
  args: unknown,
  context: ScopedContext,
  { emit, scope }: Invocation,
): unknown {
  const start = (): unknown =>
    emit ? pump(settings, args, context, emit, signalOf(scope)) : settings.handler(args, context)
  if (!settings.authorize) return start()
  return Promise.resolve(settings.authorize(args, context)).then((verdict) => {
    // Only `true` admits: a forgotten comparison that returns a row or a list must not.
    if (verdict !== true) throw new HttpError(403, 'You are not allowed to do this.')
    return start()
  })
}

/** Hands on a stream's values. Being cancelled is an ordinary end, which runs its `finally`. */
async function pump(
  settings: Settings,
  args: unknown,
  context: ScopedContext,
  emit: NonNullable<Invocation['emit']>,
  // Not the context's, which a middleware may have replaced with one that never aborts.
  signal: AbortSignal,
): Promise<void> {
  try {
    if (signal.aborted) return
    const values = (await settings.handler(args, context)) as AsyncIterable<unknown> | undefined
    if (!values?.[Symbol.asyncIterator]) {
      throw new TypeError("A stream's handler must give values. Write it as `async *handler()`.")
    }
    for await (const value of values) {
      let checked = settings.output ? checkOutput(settings.output, value) : value
      if (isThenable(checked)) checked = await checked
      const busy = signal.aborted ? undefined : emit(checked)
      if (busy) await busy
      if (signal.aborted) return
    }
  } catch (error) {
    if (!isAbortOf(signal, error)) throw error
  }
}

/** The clock starts when the arguments have arrived, so a slow upload does not count. */
function executeInTime(definition: Definition, invocation: Invocation): Promise<unknown> {
  const { timeout } = definition.settings
  const { scope, name } = invocation
  const controller = new AbortController()
  const { signal } = controller
  const stopForwarding = forwardAbort(signalOf(scope), controller)
  let timer: ReturnType<typeof setTimeout> | undefined
  let isLate = false

  return new Promise((resolve, reject) => {
    function giveUp(): void {
      const error = new HttpError(504, `${name} took longer than ${timeout} ms.`)
      isLate = scope.call.hasTimedOut = true
      reject(error)
      controller.abort(error)
    }
    async function read(): Promise<unknown> {
      const args = await invocation.read()
      timer = setTimeout(giveUp, timeout)
      return args
    }
    function fail(error: unknown): void {
      if (!isLate) reject(error)
      else if (!isAbortOf(signal, error)) scope.call.onLateError(error)
    }
    void execute(definition, { ...invocation, scope: { ...scope, signal }, read })
      .then(resolve, fail)
      .then(() => {
        clearTimeout(timer)
        stopForwarding()
      })
  })
}
