import type { UserConfigExport, UserConfigFn } from 'vite'

/**
 * Gives pages the default import of a CommonJS library as Wasp's bundlers did: its
 * `exports.default`, where it has one. The server keeps Node's rule.
 */
export function withOldInterop(config: UserConfigExport): UserConfigFn {
  return async (env) => {
    const own = await (typeof config === 'function' ? config(env) : config)
    return { ...own, legacy: { inconsistentCjsInterop: !env.isSsrBuild, ...own.legacy } }
  }
}
