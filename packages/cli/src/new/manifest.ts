import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

export interface PackageJson {
  name: string
  scripts?: Record<string, string>
  dependencies?: Record<string, string>
  devDependencies?: Record<string, string>
  peerDependencies?: Record<string, string>
  peerDependenciesMeta?: Record<string, { optional?: boolean }>
}

export function readPackageJson(dir: string): PackageJson {
  return JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8').trim()) as PackageJson
}

/** Sorts the dependencies as npm does, so that the user's next install makes a small diff. */
export function writePackageJson(dir: string, manifest: PackageJson): void {
  const sorted = (list?: Record<string, string>) =>
    list && Object.fromEntries(Object.entries(list).sort(([a], [b]) => a.localeCompare(b, 'en')))
  const dependencies = sorted(manifest.dependencies)
  const devDependencies = sorted(manifest.devDependencies)
  const text = JSON.stringify({ ...manifest, dependencies, devDependencies }, null, 2)
  writeFileSync(join(dir, 'package.json'), `${text}\n`)
}
