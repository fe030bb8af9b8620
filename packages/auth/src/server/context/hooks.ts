import type { IncomingMessage } from 'node:http'
import type { Work } from '@app/kit/server'
import { HttpError } from '@app/operations/server'
import type { AuthHooks, AuthUser } from '../config/hooks.js'
import type { AuthContext } from './context.js'

type Hook<Name extends keyof AuthHooks> = NonNullable<AuthHooks[Name]>
type Params<Name extends keyof AuthHooks> = Omit<Parameters<Hook<Name>>[0], 'prisma'> & {
  prisma?: unknown
}
type Result<Name extends keyof AuthHooks> = Awaited<ReturnType<Hook<Name>>> | undefined

const failures = new WeakSet<object>()

/** Runs one of the app's hooks, if it has it. An error is reported under the hook's name, and thrown. */
export async function runHook<Name extends keyof AuthHooks>(
  auth: AuthContext,
  name: Name,
  params: Params<Name>,
): Promise<Result<Name>> {
  const hook = auth.config[name] as ((params: object) => Result<Name>) | undefined
  if (!hook) return undefined
  const work = workOf(name, params as object)
  try {
    return await auth.runner.intercept(work, () => hook({ prisma: auth.prisma, ...params }))
  } catch (error) {
    // An `HttpError` is how a "before" hook refuses. An "after" hook has nothing left to refuse.
    if (error instanceof HttpError && name.startsWith('onBefore')) throw error
    auth.runner.report(error, work, `The ${name} hook failed`)
    failures.add(Object(error))
    throw error
  }
}

/** Whether `runHook` has reported this error already. */
export function isHookFailure(error: unknown): boolean {
  return failures.has(Object(error))
}

/** What an "after" hook reports has already happened, so its failure stops nothing. */
export function runAfterHook<Name extends keyof AuthHooks & `onAfter${string}`>(
  auth: AuthContext,
  name: Name,
  params: Params<Name>,
): Promise<Result<Name>> {
  return runHook(auth, name, params).catch(() => undefined)
}

function workOf(name: string, { req, user }: { req?: IncomingMessage; user?: AuthUser }): Work {
  return { kind: 'hook', name, req, user }
}
