import type { AuthHooks } from '../config/hooks.js'
import type { AuthContext } from './context.js'

/** What an "after" hook reports has already happened, so its failure is logged and no more. */
export async function runAfterHook<Name extends keyof AuthHooks, Result>(
  auth: AuthContext,
  name: Name,
  call: (hook: NonNullable<AuthHooks[Name]>) => Result,
): Promise<Awaited<Result> | undefined> {
  const hooks: AuthHooks = auth.config
  const hook = hooks[name]
  try {
    return hook ? await call(hook) : undefined
  } catch (error) {
    auth.log.error(`The ${name} hook failed`, { error })
    return undefined
  }
}
