import { createHash } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root, run, runTool } from './run.js'

/** Installs the dependencies if the lock file has changed, then builds the packages. */
export function setUp() {
  install()
  runTool('turbo', ['run', 'build'])
}

/** For scripts that can work with whatever is installed. */
export function installIfMissing() {
  requireNode()
  if (!existsSync(join(root, 'node_modules', 'typescript'))) install()
}

function requireNode() {
  const [major, minor] = process.versions.node.split('.').map(Number)
  if (major > 20 || (major === 20 && minor >= 19)) return
  console.error(`This project needs Node 20.19 or later, and this is Node ${process.version}.`)
  process.exit(1)
}

/** Installs the dependencies if the lock file has changed. */
export function install() {
  requireNode()
  const stamp = join(root, 'node_modules', '.installed-lock')
  const lock = createHash('sha256')
    .update(readFileSync(join(root, 'package-lock.json')))
    .digest('hex')
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lock) return
  console.log('Installing dependencies...')
  // No dependency needs its install script, and Prisma's would download an engine.
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--loglevel=error'])
  writeFileSync(stamp, lock)
}
