import { copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { AppError } from '../terminal/errors.js'
import type { Tarballs } from './find-tarballs.js'
import { readPackageJson, writePackageJson, type PackageJson } from './manifest.js'
import { readTarball } from './tarball.js'

const pnpmSettings = `# For pnpm alone, which asks about each install script. These packages work without theirs.
packages: []
allowBuilds:
  '@prisma/engines': false
  argon2: false
  prisma: false
`

/**
 * Copies every tarball to `<root>/vendor`, and points package.json at those that it names or that
 * are in `add`.
 *
 * The `@app` scope on the public registry is somebody else's. The packages name one another only
 * as peers, and each peer is listed here too, so no package manager looks one up by name.
 */
export function vendorPackages(root: string, tarballs: Tarballs, add: string[] = []): void {
  const manifest = readPackageJson(root)
  const dependencies = { ...manifest.dependencies }
  const devDependencies = { ...manifest.devDependencies }

  function list(name: string, range: string, into: Record<string, string>): void {
    if (!name.startsWith('@app/')) return void (into[name] = range)
    const file = tarballOf(name, tarballs)
    into[name] = `file:vendor/${basename(file)}`
    for (const [peer, peerRange] of requiredPeers(file)) {
      if (!(peer in dependencies || peer in devDependencies)) list(peer, peerRange, into)
    }
  }
  for (const name of add) if (!(name in devDependencies)) dependencies[name] = '*'
  for (const into of [dependencies, devDependencies]) {
    for (const [name, range] of Object.entries(into)) list(name, range, into)
  }

  mkdirSync(join(root, 'vendor'), { recursive: true })
  for (const file of tarballs.values()) {
    const copy = join(root, 'vendor', basename(file))
    if (copy !== file) copyFileSync(file, copy)
  }
  writePackageJson(root, { ...manifest, dependencies, devDependencies })
  const settings = join(root, 'pnpm-workspace.yaml')
  if (!existsSync(settings) && add.length === 0) writeFileSync(settings, pnpmSettings)
}

export function tarballOf(name: string, tarballs: Tarballs): string {
  const file = tarballs.get(name)
  if (file) return file
  throw new AppError(`There is no tarball of ${name}, only of ${[...tarballs.keys()].join(', ')}.`)
}

function requiredPeers(file: string): [name: string, range: string][] {
  const manifest = JSON.parse(String(readTarball(file).get('package.json'))) as PackageJson
  return Object.entries(manifest.peerDependencies ?? {}).filter(
    ([name]) => !manifest.peerDependenciesMeta?.[name]?.optional,
  )
}
