import { createHash } from 'node:crypto'
import { cpSync, existsSync, statSync } from 'node:fs'
import { basename, dirname, extname, join, resolve } from 'node:path'
import type { Plugin } from 'vite'
import { findPackage, packageName, packageOfFile } from '../project/packages.js'
import { prismaDir, realPath, relativePath, withSlashes } from '../project/paths.js'
import { whyNotInstallable, type Dependencies } from './server-dependencies.js'
import type { FrameworkDirs } from './server-packages.js'
import { findReferences, type Reference } from './server-references.js'

export interface FileRules {
  root: string
  framework: FrameworkDirs
  dependencies: Dependencies
  /** It gains a sentence for each place that will not work in dist/. */
  warnings: Set<string>
}

/**
 * Gives dist/ what the app's own code reaches other than by an import: a worker's script, a file
 * beside a module, or a package that is named in a string, as pino's transports are.
 */
export function serverFiles({ root, framework, dependencies, warnings }: FileRules): Plugin {
  const skipped = [prismaDir(root), ...framework.used].map((dir) => `${withSlashes(dir)}/`)
  const emitted = new Set<string>()
  const copies = new Map<string, string>()

  return {
    name: 'app:server-files',
    enforce: 'pre',
    transform: {
      filter: {
        id: { include: /\.[cm]?[jt]sx?$/, exclude: /^\0/ },
        code: /\bimport\.meta\.(?:url|dirname|filename|resolve)\b|\btarget\b|\b__(?:dir|file)name\b/,
      },
      handler(code, id) {
        if (skipped.some((dir) => withSlashes(id).startsWith(dir))) return
        // serverPackages() leaves a package with such code to npm, if it can.
        const found = packageOfFile(id)
        if (found && !whyNotInstallable(root, found.name, found)) return

        const warn = ({ start }: Reference, problem: string) =>
          warnings.add(
            `${relativePath(root, id)}:${code.slice(0, start).split('\n').length} ${problem}`,
          )
        const emit = (file: string, isScript: boolean) => {
          const fileName = outputName(root, file, isScript)
          if (emitted.has(fileName)) return fileName
          emitted.add(fileName)
          if (isScript)
            this.emitFile({ type: 'chunk', id: file, fileName, preserveSignature: 'strict' })
          else copies.set(fileName, file)
          return fileName
        }

        let result = code
        for (const reference of findReferences(id, code).toSorted((a, b) => b.start - a.start)) {
          const { kind, start, end, text } = reference
          const file = resolve(dirname(id), text)
          if (kind === 'module') {
            const name = packageName(text) ?? ''
            const named = name ? findPackage(name, dirname(id)) : undefined
            const reason = named && whyNotInstallable(root, name, named)
            if (reason)
              warn(
                reference,
                `names ${name}, which dist/ cannot install, since ${reason}. Import it instead.`,
              )
            else if (named) dependencies.add(name, named)
            else if (/^\.\.?\/./.test(text) && existsSync(file)) {
              warn(
                reference,
                `loads ${text} at run time, and dist/ will not have it. Import it, or name it as \`new URL('${text}', import.meta.url)\`.`,
              )
            }
          } else if (kind !== 'location' && isPartOfTheCode(root, id, file)) {
            const isScript = /\.[cm]?[jt]s$/.test(file) && !reference.isRead
            const path = JSON.stringify(`/${emit(file, isScript)}`)
            const replacement =
              kind === 'url'
                ? `new URL("." + ${path}, import.meta.url)`
                : `(import.meta.dirname + ${path})`
            // With as many lines as before, so that the source map holds.
            const lines = '\n'.repeat(code.slice(start, end).split('\n').length - 1)
            result =
              result.slice(0, start) + replacement.replace(/\)$/, `${lines})`) + result.slice(end)
          } else {
            warn(
              reference,
              "finds a path from its module's place, which differs in dist/. The build brings along only a file in src/ that is named in full, as in `new URL('./terms.txt', import.meta.url)`. Use `import.meta.glob` for a folder, and an environment variable for data.",
            )
          }
        }
        return result === code ? undefined : { code: result, map: null }
      },
    },
    // Vite drops the assets that a server build emits.
    writeBundle({ dir = '' }) {
      for (const [fileName, file] of copies)
        cpSync(file, join(dir, fileName), { dereference: true })
    },
  }
}

/** Elsewhere in a project lie secrets, and data that must outlive a build. */
function isPartOfTheCode(root: string, module: string, file: string): boolean {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return false
  const path = relativePath(root, realPath(file))
  const isPrivate = /^\.|\.(?:db|sqlite3?)$/.test(basename(path)) || /(?:^|\/)\.data\//.test(path)
  const ofPackage = /^(?:node_modules|\.\.)\//
  const isBesidePackage = ofPackage.test(relativePath(root, module)) && ofPackage.test(path)
  return !isPrivate && (path.startsWith('src/') || isBesidePackage)
}

/** Scripts lie beside the other chunks, as every path is relative to the chunk that holds it. */
function outputName(root: string, file: string, isScript: boolean): string {
  const hash = createHash('sha256').update(relativePath(root, file)).digest('hex').slice(0, 8)
  const stem = `${basename(file, extname(file)).replace(/[^\w-]/g, '_')}-${hash}`
  return isScript ? `${stem}.js` : withSlashes(join('files', stem + extname(file)))
}
