#!/usr/bin/env node
// `npx app`, in a checkout or after `npm install git+…` of this repository.
import { existsSync } from 'node:fs'

const has = (path) => existsSync(new URL(path, import.meta.url))
const load = (path) => import(new URL(path, import.meta.url).href)

function fail(message) {
  console.error(`Error: ${message}`)
  process.exit(1)
}

if (has('../packages')) {
  if (!has('../node_modules/typescript') || !has('../packages/cli/dist/main.js')) {
    const { setUp } = await import('./set-up.js')
    setUp()
  }
  await load('../packages/cli/bin/app.js')
} else if (!has('../tarballs/cli')) {
  fail('This install holds no packages. Install it again with --ignore-scripts=false.')
} else {
  // This copy of the CLI has none of its dependencies, and `app new` needs none.
  const [command] = process.argv.slice(2)
  if (['add', 'dev', 'build', 'start', 'generate', 'db', 'info', 'import'].includes(command)) {
    fail(
      `\`app ${command}\` needs a project's own CLI. Run \`npx app new <dir>\`, then run it there.`,
    )
  }
  await load('../tarballs/cli/bin/app.js')
}
