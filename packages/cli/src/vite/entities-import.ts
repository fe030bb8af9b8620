import { join } from 'node:path'
import type { Plugin } from 'vite'
import { prismaDir, withSlashes } from '../project/paths.js'

/** Makes `#entities` work where package.json does not map it. Only editors and tsc need that. */
export function entitiesImport(root: string): Plugin {
  return {
    name: 'app:entities',
    enforce: 'pre',
    resolveId: {
      filter: { id: /^#entities$/ },
      async handler(source, importer, options) {
        const mapped = await this.resolve(source, importer, options).catch(() => null)
        return mapped ?? withSlashes(join(prismaDir(root), 'browser.ts'))
      },
    },
  }
}
