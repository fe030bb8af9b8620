import { isAbsolute } from 'node:path'
import type { Plugin } from 'vite'
import { findPackage } from '../project/packages.js'
import { entryFile, fileOfModule, relativePath, withSlashes } from '../project/paths.js'
import { AppError } from '../terminal/errors.js'
import { browserEntryId, renderEntryId } from './browser-entry.js'

const runtimeEntry = /^@app\/[^/]+\/runtime(?:$|\?)/

/** Throws when anything but the generated entries or core itself imports a package's `/runtime`. */
export function checkRuntimeImport(root: string, specifier: string, importer?: string): void {
  if (!importer || importer.endsWith('.html') || !runtimeEntry.test(specifier)) return
  const file = withSlashes(fileOfModule(importer))
  if ([browserEntryId, renderEntryId, withSlashes(entryFile(root))].includes(file)) return
  const core = findPackage('@app/core', root)
  if (core && file.startsWith(`${withSlashes(core.dir)}/`)) return
  const name = specifier.slice(0, specifier.lastIndexOf('/runtime'))
  throw new AppError(
    `${isAbsolute(file) ? relativePath(root, file) : file} imports ${specifier}, which is private to the generated entry. Import from ${name} or ${name}/server instead.`,
  )
}

/** The export conditions that open `/runtime` apply to every module, so this closes it again. */
export function runtimeGuard(root: string): Plugin {
  return {
    name: 'app:private-runtime',
    enforce: 'pre',
    resolveId: {
      filter: { id: runtimeEntry },
      handler(source, importer, options) {
        if (!('scan' in options && options.scan)) checkRuntimeImport(root, source, importer)
      },
    },
  }
}
