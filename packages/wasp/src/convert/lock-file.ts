// What the Wasp project's package-lock.json says of the versions that the app really ran on.
import type { WaspProject } from '../project/read-project.js'

interface Locked {
  version?: string
  link?: boolean
  dependencies?: object
  optionalDependencies?: object
  peerDependencies?: object
}

const read = new WeakMap<WaspProject, Record<string, Locked | undefined>>()

function lockedPackages(project: WaspProject): Record<string, Locked | undefined> {
  if (!read.has(project)) {
    try {
      const lock = JSON.parse(project.files.text('package-lock.json') ?? '') as {
        packages?: object
      }
      read.set(project, { ...lock.packages })
    } catch {
      read.set(project, {})
    }
  }
  return read.get(project)!
}

/** The version of a package that the app could import, whether it listed that package or not. */
export function lockedVersion(project: WaspProject, name: string): string | undefined {
  const version = lockedPackages(project)[`node_modules/${name}`]?.version
  return typeof version === 'string' && /^\d+\.\d+\.\d+/.test(version) ? version : undefined
}

/** The framework needs one copy of these, and of a recent version. */
const shared =
  /^(pg|vite|rolldown|react(-dom|-router(-dom)?)?|express|typescript|@tanstack\/(react-query|query-core)|@types\/(react(-dom)?|node|express.*))$/

/**
 * A lock file with the versions of the packages in `names`, and of all that they need, for npm to
 * complete. A newer version within a range has often broken an app that the import itself did not.
 */
export function emitLockFile(project: WaspProject, names: readonly string[]): string | undefined {
  const all = lockedPackages(project)
  const kept = new Map<string, Locked>()

  /** As Node finds a package: in the importer's own node_modules, and then in those above it. */
  function keep(name: string, importer: string): void {
    const path = `${importer && `${importer}/`}node_modules/${name}`
    const locked = all[path]
    if (!locked && importer)
      return keep(name, importer.slice(0, Math.max(0, importer.lastIndexOf('/node_modules/'))))
    // A plugin of Vite's has to be as new as Vite.
    const needsVite = 'vite' in { ...locked?.dependencies, ...locked?.peerDependencies }
    if (!locked || locked.link || needsVite || shared.test(name) || kept.has(path)) return
    kept.set(path, locked)
    const needed = { ...locked.dependencies, ...locked.optionalDependencies }
    for (const other of Object.keys(needed)) keep(other, path)
  }

  for (const name of names) keep(name, '')
  if (kept.size === 0) return undefined
  const lock = {
    lockfileVersion: 3,
    requires: true,
    packages: { '': {}, ...Object.fromEntries(kept) },
  }
  return `${JSON.stringify(lock, null, 2)}\n`
}
