import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { dirname, join } from 'node:path'

export interface Manifest {
  name?: string
  version?: string
  type?: string
  bin?: string | Record<string, string>
  exports?: Record<string, { browser?: unknown } | undefined>
  dependencies?: Record<string, string>
  optionalDependencies?: Record<string, string>
  peerDependencies?: Record<string, string>
}

export interface InstalledPackage {
  /** A real path. */
  dir: string
  manifest: Manifest
}

/** Looks in each `node_modules` from `from` upwards, whatever the package chooses to export. */
export function findPackage(name: string, from: string): InstalledPackage | undefined {
  for (let dir = from; ; dir = dirname(dir)) {
    const file = join(dir, 'node_modules', name, 'package.json')
    if (existsSync(file)) {
      const manifest = JSON.parse(readFileSync(file, 'utf8').trim()) as Manifest
      return { dir: realpathSync.native(dirname(file)), manifest }
    }
    if (dirname(dir) === dir) return undefined
  }
}

/** The package in `node_modules` that holds `file`, with the name that it is installed under. */
export function packageOfFile(file: string): (InstalledPackage & { name: string }) | undefined {
  const [, parent, path] = /^(.*)\/node_modules\/(.*)$/.exec(file.replaceAll('\\', '/')) ?? []
  const name = path && packageName(path)
  const found = name && findPackage(name, `${parent}/`)
  return found ? { ...found, name } : undefined
}

/** `@app/core` for `@app/core/server`. Undefined for paths, `#imports` and URLs. */
export function packageName(specifier: string): string | undefined {
  return /^(?:@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(specifier)?.[0]
}

export function isInNodeModules(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path)
}
