import { isBuiltin } from 'node:module'
import { isAbsolute, resolve } from 'node:path'
import type { Plugin } from 'vite'
import { findPackage, isInNodeModules, packageName } from '../project/packages.js'
import { fileOfModule, relativePath } from '../project/paths.js'
import type { Project } from '../project/project.js'
import { AppError, isAppError } from '../terminal/errors.js'
import { checkPrismaImport } from './entities-import.js'
import { checkRuntimeImport } from './runtime-guard.js'
import { serverOnlyFiles } from './server-only-files.js'

/**
 * Fails when browser code imports server code, and shows the way there. `import type` is erased
 * before anything is resolved, so it never gets here.
 */
export function serverOnlyGuard(project: Project): Plugin {
  const { root } = project
  const isServerFile = serverOnlyFiles(project)
  const isServerModule = (id: string) => isAbsolute(id) && isServerFile(fileOfModule(id))
  const name = (id: string) => relativePath(root, fileOfModule(id))
  /** The module through which each module was last reached. */
  const reachedFrom = new Map<string, string>()

  function chainTo(id: string): string[] {
    const chain = [id]
    for (let at = reachedFrom.get(id); at && !chain.includes(at); at = reachedFrom.get(at)) {
      chain.unshift(at)
    }
    return chain.filter((step) => isAbsolute(step)).map(name)
  }

  return {
    name: 'app:server-only',
    enforce: 'pre',
    // In a build, the client's bundle has passed this check before the renderer's begins.
    applyToEnvironment: ({ config }) => config.consumer === 'client' || config.command === 'serve',

    async resolveId(source, importer, options) {
      // Vite's scan for dependencies gives up at the first error, and a URL has no importer.
      if (!importer || importer.endsWith('.html') || ('scan' in options && options.scan)) return
      if (isInNodeModules(importer) && isInNodeModules(source)) return
      try {
        const refuse = (target: string) => {
          throw serverCodeError([...chainTo(fileOfModule(importer)), target])
        }
        if (isServerEntry(source, root)) refuse(source)
        if (isBuiltin(source) && !isInNodeModules(importer) && !findPackage(source, root))
          refuse(source)
        // Thrown inside `this.resolve`, its error would arrive wrapped in Rolldown's.
        checkRuntimeImport(root, source, importer)
        checkPrismaImport(root, source, importer)
        const resolved = await this.resolve(source, importer, options)
        if (!resolved) return
        if (isServerModule(resolved.id)) refuse(name(resolved.id))
        const [file, from] = [fileOfModule(resolved.id), fileOfModule(importer)]
        if (!chainTo(from).includes(name(file))) reachedFrom.set(file, from)
        return resolved
      } catch (error) {
        if (isAppError(error)) error.stack = ''
        // Vite sends no update for a module that it never finished reading, so a fix would not show.
        const { environment } = this
        const node = environment.mode === 'dev' && environment.moduleGraph.getModuleById(importer)
        if (node) node.isSelfAccepting ??= false
        throw error
      }
    },

    // Reached by a URL that names the file, and by imports that another plugin resolved.
    load(id) {
      if (!isServerModule(id)) return
      throw Object.assign(serverCodeError([name(id)]), { code: 'ERR_LOAD_URL' })
    },

    // `new URL('./file', import.meta.url)` and CSS's url() copy a file without importing it.
    config(config) {
      const limit = config.build?.assetsInlineLimit
      config.build ??= {}
      config.build.assetsInlineLimit = (file, content) => {
        // The content security policy lets no script fetch a data: URL, as WebAssembly is loaded.
        if (isServerFile(file) || file.endsWith('.wasm')) return false
        if (typeof limit === 'function') return limit(file, content)
        return limit === undefined ? undefined : content.length < limit
      }
    },
    generateBundle(_options, bundle) {
      const copied = Object.values(bundle)
        .flatMap((output) => (output.type === 'asset' ? output.originalFileNames : []))
        .map((file) => resolve(root, file))
        .find(isServerFile)
      if (copied) {
        throw new AppError(
          `${name(copied)} is server-only, but browser code refers to it with \`new URL()\` or url(), which would publish it. Remove that reference.`,
        )
      }
    },
  }
}

/** Asks the manifest, because in development Vite resolves a package to its prebundled copy. */
function isServerEntry(specifier: string, root: string): boolean {
  const name = packageName(specifier)
  if (!name?.startsWith('@app/')) return false
  const entry = findPackage(name, root)?.manifest.exports?.[`.${specifier.slice(name.length)}`]
  return typeof entry?.browser === 'string' && entry.browser.endsWith('/server-only.js')
}

function serverCodeError(chain: string[]): AppError {
  const steps = chain.map((step, depth) => (depth ? `${'  '.repeat(depth)}imports ${step}` : step))
  return new AppError(
    `${chain.at(-1)} is server-only, but the browser would load it:\n\n  ${steps.join('\n  ')}\n\n` +
      'If you need only its types, write `import type { … }`. To run it, call an operation. ' +
      'Code that both sides need belongs in a file outside src/server/.',
  )
}
