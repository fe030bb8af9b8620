import { execFile } from 'node:child_process'
import { existsSync, readdirSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { AppError } from '../terminal/errors.js'
import { withProgress } from '../terminal/progress.js'
import { readPackageJson } from './manifest.js'

/** The path of each package's tarball, by the package's name. */
export type Tarballs = ReadonlyMap<string, string>

const ownDir = fileURLToPath(new URL('../..', import.meta.url))

/** Finds the tarballs that this CLI came with. In a checkout, it packs them. */
export async function findTarballs(cliDir = ownDir): Promise<Tarballs> {
  const beside = tarballsIn(dirname(cliDir))
  if (beside.has('@app/cli')) return beside

  if (existsSync(join(cliDir, 'tsconfig.build.json'))) {
    const script = join(cliDir, '..', '..', 'scripts', 'pack.js')
    const { stdout } = await withProgress('Packing the framework', () =>
      promisify(execFile)(process.execPath, [script, '--print']),
    )
    return tarballsIn(stdout.trim())
  }

  for (let dir = dirname(cliDir); dir !== dirname(dir); dir = dirname(dir)) {
    const found = tarballsOfProject(dir)
    if (found) return found
  }
  throw new AppError(
    `The tarballs that ${cliDir} was installed from are gone. Restore the project's vendor/ folder, or run this command from a checkout of the framework.`,
  )
}

/** The tarballs in the folder that a project installs its CLI from. */
export function tarballsOfProject(root: string): Tarballs | undefined {
  if (!existsSync(join(root, 'package.json'))) return undefined
  const { dependencies, devDependencies } = readPackageJson(root)
  const path = /^file:(.+\.tgz)$/.exec({ ...dependencies, ...devDependencies }['@app/cli'] ?? '')
  const file = path?.[1] && resolve(root, path[1])
  return file && existsSync(file) ? tarballsIn(dirname(file)) : undefined
}

function tarballsIn(dir: string): Tarballs {
  return new Map(
    readdirSync(dir).flatMap((file) => {
      const name = /^app-([a-z]+)-\d.*\.tgz$/.exec(file)?.[1]
      return name ? [[`@app/${name}`, join(dir, file)] as const] : []
    }),
  )
}
