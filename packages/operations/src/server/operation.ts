import type { StandardSchemaV1 } from '@standard-schema/spec'
import { unwrapResult } from '../adapter/validate-input.js'
import type { Action, CallerContext, Query } from '../definition.js'
import { HttpError } from '../http-error.js'
import { buildContext, entitiesOf, SCOPE, type Scope, type ScopedContext } from './context.js'

export type Kind = 'query' | 'action'
export type AnyOperation = Query<unknown, unknown> | Action<unknown, unknown>

/** Keys a parser that, unlike `input`, sees the context. Cruds need one; users cannot write one. */
export const PARSE: unique symbol = Symbol.for('@app/operations.parse')

/** What was given to `query()` or `action()`, without its types. */
export interface Settings {
  entities?: readonly string[] | undefined
  input?: StandardSchemaV1 | undefined
  [PARSE]?: (args: unknown, context: ScopedContext) => unknown
  authRequired?: boolean | undefined
  auth?: boolean | undefined
  authorize?: ((args: unknown, context: ScopedContext) => unknown) | undefined
  handler: (args: unknown, context: ScopedContext) => unknown
}

const SETTINGS = Symbol.for('@app/operations.settings')

export function isOperation(value: unknown): value is AnyOperation {
  return typeof value === 'function' && SETTINGS in value
}

export function settingsOf(operation: AnyOperation): Settings {
  return (operation as unknown as { [SETTINGS]: Settings })[SETTINGS]
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function'
}

/** Counts the listed entities as read or written. With no list and no observer, that is all of them. */
export function declareAccess(
  kind: Kind,
  { entities }: Settings,
  { access, database }: Scope,
): void {
  const models = kind === 'query' ? access?.reads : access?.writes
  if (entities) for (const name of entities) models?.add(name)
  else if (!database) models?.add('*')
}

export function requireUser(settings: Settings, user: unknown): void {
  if (settings.authRequired && !user) throw new HttpError(401, 'You must be logged in.')
}

/** Validates, authorizes and runs. It awaits only what is asynchronous: this is the hot path. */
export async function execute(
  settings: Settings,
  args: unknown,
  context: ScopedContext,
): Promise<unknown> {
  if (settings.input) {
    const result = settings.input['~standard'].validate(args)
    args = unwrapResult(isThenable(result) ? await result : result)
  }
  if (settings[PARSE]) args = await settings[PARSE](args, context)
  // Only `true` admits: a forgotten comparison that returns a row or a list must not.
  if (settings.authorize && (await settings.authorize(args, context)) !== true) {
    throw new HttpError(403, 'You are not allowed to do this.')
  }
  const output = settings.handler(args, context)
  return isThenable(output) ? await output : output
}

export function defineOperation(kind: Kind, options: Settings): AnyOperation {
  // A bare function is a mistake that checkOperations() reports, with the operation's name.
  const settings = typeof options === 'function' ? options : { ...options }

  async function call(args: unknown, caller: CallerContext | undefined): Promise<unknown> {
    if (typeof caller !== 'object' || caller === null) {
      throw new TypeError(
        `This ${kind} was called without a context. On the server, call it as operation(args, context), with a handler's context or one from createContext().`,
      )
    }
    const { [SCOPE]: scope = {}, entities } = caller as Partial<ScopedContext>
    const user = settings.auth === false ? null : (caller.user ?? null)
    declareAccess(kind, settings, scope)
    requireUser(settings, user)
    const own = entitiesOf(scope, settings.entities, entities)
    return execute(settings, args, buildContext(scope, settings.entities, user, own))
  }

  return Object.assign(call, { kind, [SETTINGS]: settings }) as AnyOperation
}
