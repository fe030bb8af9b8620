import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { findPackage, isInNodeModules, type InstalledPackage } from '../project/packages.js'
import { AppError } from '../terminal/errors.js'
import { readPackageJson } from '../vendor/manifest.js'

/** The `dependencies` of dist/package.json, each at the version that the project has installed. */
export interface Dependencies {
  pinned: Record<string, string>
  /** Returns the name to import it by, which is an alias for a second version of one package. */
  add: (name: string, found: InstalledPackage) => string
}

/** `firstVersions` tells which version keeps each plain name. Bundles of one dist/ share it. */
export function createDependencies(root: string, firstVersions: Map<string, string>): Dependencies {
  const pinned: Record<string, string> = {}

  function add(name: string, found: InstalledPackage): string {
    const reason = whyNotInstallable(root, name, found)
    if (reason) {
      throw new AppError(
        `${name} cannot be bundled, and dist/ cannot install it either, since ${reason}. Install it from a registry.`,
      )
    }
    const { name: trueName, version = '', peerDependencies = {} } = found.manifest
    if (!firstVersions.has(name)) {
      firstVersions.set(name, findPackage(name, root)?.manifest.version ?? version)
    }
    const alias =
      firstVersions.get(name) === version ? name : `${name}-${version.replace('+', '-')}`
    if (alias in pinned) return alias
    pinned[alias] = trueName === alias ? version : `npm:${trueName}@${version}`

    // Otherwise npm would choose the peers' versions, and leave out the optional ones.
    for (const peer of Object.keys(peerDependencies)) {
      const used = findPackage(peer, found.dir)
      if (used && !whyNotInstallable(root, peer, used)) add(peer, used)
    }
    return alias
  }
  return { pinned, add }
}

/** In each of these cases, npm would fetch a stranger's package of the same name, or none. */
export function whyNotInstallable(
  root: string,
  name: string,
  { dir, manifest }: InstalledPackage,
): string | undefined {
  if (!isInNodeModules(dir) || !manifest.version) return 'it is linked from a folder'
  const own = existsSync(join(root, 'package.json')) ? readPackageJson(root) : undefined
  const source = own?.dependencies?.[name] ?? own?.devDependencies?.[name] ?? ''
  if (/\/|^file:/.test(source) && !source.startsWith('npm:')) return 'it comes from a file or a URL'
  const needs = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })
  const framework = needs.find((other) => other.startsWith('@app/'))
  return framework && `it needs ${framework}`
}
