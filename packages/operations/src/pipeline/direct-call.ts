import type { CallerContext, Kind } from '../definition.js'
import { forwardAbort } from './call.js'
import { scopeOf, signalOf, type Scope, type ScopedContext } from './context.js'
import { chainOf } from './middleware.js'
import { DEFINITION, type AnyOperation, type Definition, type Settings } from './operation.js'
import { run, type Invocation } from './run.js'

/** Counts the listed entities as read or written. With no list and no observer, that is all of them. */
export function declareAccess({ kind, settings, chain }: Definition, scope: Scope): void {
  const { access } = scope.call
  if (!access) return
  const models = kind === 'query' ? access.reads : access.writes
  if (settings.entities) for (const name of settings.entities) models.add(name)
  else if (!scope.database) models.add('*')
  // Middleware mostly reads, so its list counts as written only when nothing can be observed.
  if (kind !== 'query' && scope.database) return
  for (const { entities = [] } of chain) for (const name of entities) models.add(name)
}

function invocationOf(definition: Definition, args: unknown, caller: unknown): Invocation {
  const { kind, name = `unlisted ${kind}`, settings } = definition
  if (typeof caller !== 'object' || caller === null) {
    throw new TypeError(
      `This ${kind} was called without a context. On the server, call it as operation(args, context), with a handler's context or one from createContext().`,
    )
  }
  const { user = null, entities: standIns } = caller as Partial<ScopedContext>
  const scope = scopeOf(caller)
  declareAccess(definition, scope)
  return { name, scope, user: settings.auth === false ? null : user, standIns, read: () => args }
}

/** Turns the values that the pipeline pushes into ones that a `for await` pulls. */
async function* pull(definition: Definition, invocation: Invocation): AsyncGenerator {
  const outer = signalOf(invocation.scope)
  const controller = new AbortController()
  const stopForwarding = forwardAbort(outer, controller)
  let offer: { value: unknown; taken(): void } | undefined
  let hasEnded = false
  let wake = (): void => {}

  const emit = (value: unknown): Promise<void> =>
    new Promise((taken) => {
      offer = { value, taken }
      wake()
    })
  const scope = { ...invocation.scope, signal: controller.signal }
  const running = run(definition, { ...invocation, scope, emit })
  const end = (): void => {
    hasEnded = true
    wake()
  }
  running.then(end, end)

  try {
    while (offer || !hasEnded) {
      if (!offer) await new Promise<void>((resolve) => (wake = resolve))
      if (!offer) continue
      yield offer.value
      offer.taken()
      offer = undefined
    }
  } finally {
    stopForwarding()
    if (!hasEnded) controller.abort()
    offer?.taken()
    // This waits for the generator's own `finally`, and throws its error if it had one.
    await running
  }
  // A stream that was cut short must not pass for a whole one.
  outer.throwIfAborted()
}

/** Makes an operation: a function for direct calls, which carries its definition for the rest. */
export function defineOperation(kind: Kind, options: Settings): AnyOperation {
  // A bare function is a mistake that checkOperations() reports, with the operation's name.
  const settings = typeof options === 'function' ? options : { ...options }
  const chain = chainOf(settings.use)
  const authRequired = [settings, ...chain].some((it) => it.authRequired)
  const definition: Definition = { kind, settings, chain, authRequired }

  const call =
    kind === 'stream'
      ? (args: unknown, caller: CallerContext) =>
          pull(definition, invocationOf(definition, args, caller))
      : async (args: unknown, caller: CallerContext) =>
          run(definition, invocationOf(definition, args, caller))
  return Object.assign(call, { kind, [DEFINITION]: definition }) as AnyOperation
}
