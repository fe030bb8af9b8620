import { join } from 'node:path'
import type { Plugin } from 'vite'
import { findPackage, isInNodeModules } from '../project/packages.js'
import { fileOfModule, prismaDir, relativePath, withSlashes } from '../project/paths.js'
import { AppError } from '../terminal/errors.js'

/** Without a client from Prisma's own CLI, that package fails on a missing file and names no importer. */
export function checkPrismaImport(root: string, specifier: string, importer?: string): void {
  if (specifier !== '@prisma/client' || !importer || isInNodeModules(importer)) return
  if (findPackage('.prisma/client', findPackage(specifier, root)?.dir ?? root)) return
  throw new AppError(
    `${relativePath(root, fileOfModule(importer))} imports @prisma/client, but this app's client is generated in .app/prisma/. Import entity types and enums from #entities. On the server, import \`prisma\` from @app/core/server, and the \`Prisma\` namespace from .app/prisma/client.`,
  )
}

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
