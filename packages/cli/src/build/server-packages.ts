import { existsSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { dirname, isAbsolute, join } from 'node:path'
import type { Plugin } from 'vite'
import { frameworkPackages, installCommand } from '../project/framework-packages.js'
import {
  findPackage,
  isInNodeModules,
  packageName,
  type InstalledPackage,
} from '../project/packages.js'
import { fileOfModule, withSlashes } from '../project/paths.js'
import { AppError } from '../terminal/errors.js'

const addonLoaders =
  /^(?:bindings|nan|node-addon-api|node-gyp-build.*|prebuild-install|@neon-rs\/load|@mapbox\/node-pre-gyp)$/
const platformPackage = /(?:linux|darwin|win32).*-(?:x64|arm64)/
const leftOutPrefix = '\0app-left-out:'

export interface PackageRules {
  root: string
  /** Packages that the framework imports lazily, and that this app never asks it for. */
  unused: readonly string[]
  /** Packages to install rather than bundle, besides the native ones. */
  installed: Set<string>
  /** Receives each package that is not bundled, and returns how the bundle should import it. */
  externalize(
    name: string,
    found: InstalledPackage,
    resolve: () => Promise<string>,
  ): Promise<string | undefined>
}

/** Decides for each package whether it is bundled, installed beside the bundle, or left out. */
export function serverPackages(rules: PackageRules): Plugin {
  const frameworkDirs = frameworkPackages.flatMap((name) => {
    const found = findPackage(name, rules.root)
    return found ? [`${withSlashes(found.dir)}/`] : []
  })

  return {
    name: 'app:server-packages',
    enforce: 'pre',
    async resolveId(source, importer, options) {
      const name = packageName(source)
      if (!name || !importer || !isAbsolute(importer) || isBuiltin(source)) return
      const fromFramework = frameworkDirs.some((dir) => withSlashes(importer).startsWith(dir))
      if (fromFramework && rules.unused.includes(name)) return `${leftOutPrefix}${name}.cjs`
      const found = findPackage(name, dirname(fileOfModule(importer)))
      // Vite would let a missing optional peer through, to throw once the app runs.
      if (!found && fromFramework && !findPackage(name, rules.root)) {
        throw new AppError(`The app needs the package ${name}. Run \`${installCommand(name)}\`.`)
      }
      if (!found || !(rules.installed.has(name) || isNative(found))) return
      const resolve = async () => (await this.resolve(source, importer, options))?.id ?? source
      return { id: (await rules.externalize(name, found, resolve)) ?? source, external: true }
    },
    load(id) {
      if (!id.startsWith(leftOutPrefix)) return
      const name = id.slice(leftOutPrefix.length, -'.cjs'.length)
      // As CommonJS, it satisfies any named import.
      return `module.exports = {}\nthrow new Error(${JSON.stringify(`${name} was left out of this build.`)})`
    },
    // Such a package reads files that lie beside its code, which a bundle would leave behind.
    transform: {
      filter: {
        code: /\b(?:join|resolve|readFileSync|readdirSync)\)?\(\s*(?:`\$\{)?__dirname\b|__dirname\s*\+/,
      },
      handler(_code, id) {
        const name =
          isInNodeModules(id) && packageName(withSlashes(id).split('/node_modules/').at(-1) ?? '')
        if (name && !frameworkPackages.includes(name)) rules.installed.add(name)
      },
    },
  }
}

function isNative({ dir, manifest }: InstalledPackage): boolean {
  return (
    existsSync(join(dir, 'binding.gyp')) ||
    Object.keys(manifest.dependencies ?? {}).some((name) => addonLoaders.test(name)) ||
    Object.keys(manifest.optionalDependencies ?? {}).some((name) => platformPackage.test(name))
  )
}
