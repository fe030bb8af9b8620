// What the Wasp project's package-lock.json says of the versions that the app really ran on.
import type { WaspProject } from '../project/read-project.js'

interface Locked {
  version?: string
  link?: boolean
}

const read = new WeakMap<WaspProject, Record<string, Locked | undefined>>()

function lockedPackages(project: WaspProject): Record<string, Locked | undefined> {
  if (!read.has(project)) {
    try {
      const lock = JSON.parse(project.files.text('package-lock.json') ?? '') as { packages?: object }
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
