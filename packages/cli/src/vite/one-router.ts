import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { ConfigEnv, Plugin } from 'vite'
import { withSlashes } from '../project/paths.js'

/**
 * Gives every library the app's react-router, whose hooks work only with the copy that made the
 * router. `resolve.dedupe` cannot: the app installs react-router-dom, so the react-router beside it
 * may be the library's own, or under pnpm none. react-router-dom exports all that react-router does.
 */
export function oneRouter(root: string, command: ConfigEnv['command']): Plugin {
  return {
    name: 'app:one-router',
    enforce: 'pre',
    resolveId: {
      filter: { id: /^react-router(?:\/dom)?$/ },
      async handler(source, importer = '', options) {
        if (!/\/node_modules\/react-router(?:-dom)?\//.test(withSlashes(importer))) {
          return this.resolve('react-router-dom', join(root, 'package.json'), options)
        }
        if (command !== 'build') return undefined
        // It ships a copy without its development warnings, which no export condition selects.
        const resolved = await this.resolve(source, importer, options)
        const id = resolved?.id.replace('/dist/development/', '/dist/production/')
        return id && existsSync(id) ? { ...resolved, id } : resolved
      },
    },
  }
}
