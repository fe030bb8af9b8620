import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { CompiledWasp } from '@app/wasp'
import { transformWithOxc, type Plugin, type Rolldown } from 'vite'
import { fileOfModule, relativePath } from '../project/paths.js'

/** Applies to the user's source, as it loads, the rewrite that `app import` makes for good. */
export function waspPlugin(root: string, current: () => CompiledWasp | undefined): Plugin {
  async function convert(text: string, id: string): Promise<Rolldown.TransformResult> {
    const file = relativePath(root, fileOfModule(id))
    const isOwnScript = /^(src|ext)\/.*\.m?[jt]sx?$/.test(file) && !/[?&](raw|url)\b/.test(id)
    const result = isOwnScript ? current()?.transform(file, text) : undefined
    if (!result || (result.code === text && !result.hasJsx)) return undefined
    const map = result.map()
    if (!result.hasJsx) return { code: result.code, map }
    // Vite compiles JSX only in .jsx and .tsx files.
    const options = { lang: 'jsx', jsx: { runtime: 'automatic' }, tsconfig: false } as const
    const compiled = await transformWithOxc(
      result.code,
      id,
      options,
      map ? (JSON.parse(map) as object) : undefined,
    )
    return { code: compiled.code, map: compiled.map ?? null }
  }

  return {
    name: 'app:wasp',
    enforce: 'pre',
    transform: convert,
    config({ publicDir }, { isSsrBuild }) {
      const at = (...path: string[]) => join(root, ...path)
      const postcss = current()?.toolConfigs.postcss
      const hasOwnTsconfig = existsSync(at('tsconfig.json')) && !current()?.importsWasp
      return {
        ...(!publicDir &&
          existsSync(at('src/client/public')) && { publicDir: at('src/client/public') }),
        ...(current() && !hasOwnTsconfig && { tsconfig: at('.app/wasp/tsconfig.json') }),
        ...(postcss && { css: { postcss: at(postcss) } }),
        // Vite would look for a package.json, and use the cache of whatever project is above this one.
        ...(!existsSync(at('package.json')) && { cacheDir: at('node_modules/.vite') }),
        // Under Wasp, a page's default import of a CommonJS library was its `exports.default`.
        legacy: { inconsistentCjsInterop: !isSsrBuild },
        server: { fs: { allow: [at('.app/wasp'), at('ext')] } },
        // The scan for dependencies reads the source without Vite's plugins.
        optimizeDeps: {
          rolldownOptions: { plugins: [{ name: 'app:wasp-scan', transform: convert }] },
        },
      }
    },
  }
}
