#!/usr/bin/env node
// `npx app`, in a checkout or after `npm install git+…` of this repository.
import { spawnSync } from 'node:child_process'
import { existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'

const packedCli = '../tarballs/cli/bin/app.js'
const inProjectOnly = 'add build db dev generate info jobs openapi start'.split(' ')
const pathOf = (path) => fileURLToPath(new URL(path, import.meta.url))
const has = (path) => existsSync(pathOf(path))
const load = (path) => import(new URL(path, import.meta.url).href)

function fail(message) {
  console.error(`Error: ${message}`)
  process.exit(1)
}

const [command] = process.argv.slice(2)

if (has('../packages') && command === 'upgrade') {
  // It is run just after a `git pull`, when the checkout's own build is still the old one.
  const [{ install }, { packTarballs }] = [await load('./set-up.js'), await load('./tarballs.js')]
  install()
  console.error('Packing the framework...')
  await load(pathToFileURL(join(packTarballs(), 'cli', 'bin', 'app.js')))
} else if (has('../packages')) {
  if (!has('../node_modules/typescript') || !has('../packages/cli/dist/main.js')) {
    const { setUp } = await import('./set-up.js')
    setUp()
  }
  await load('../packages/cli/bin/app.js')
} else if (!has('../tarballs/cli')) {
  fail('This install holds no packages. Install it again with --ignore-scripts=false.')
} else {
  // This copy of the CLI has none of its dependencies, and `new` and `upgrade` need none.
  if (inProjectOnly.includes(command)) {
    fail(`\`app ${command}\` runs in a project. Make one with \`npx app new <dir>\`.`)
  }
  await load(command === 'import' ? installFullCli() : packedCli)
}

/** `app import` does need them, so it runs in a project that is made for it once. */
function installFullCli() {
  const cli = '../importer/node_modules/@app/cli/bin/app.js'
  if (has(cli)) return cli
  rmSync(pathOf('../importer'), { recursive: true, force: true })
  const args = [pathOf(packedCli), 'new', pathOf('../importer')]
  const { status } = spawnSync(process.execPath, args, { stdio: ['ignore', 'ignore', 'inherit'] })
  if (status !== 0) process.exit(1)
  return cli
}
