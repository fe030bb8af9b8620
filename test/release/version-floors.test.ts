// Projects with `min-release-age`, as Wasp's templates have, install nothing that is only days old.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from 'test-support/repo'
import { expect, onTestFinished, test } from 'vitest'
import { createOutside, slow } from '../install/outside.js'

/** Each range that a user's install has to meet, as `name@range`. */
function publishedRanges() {
  const kinds = {
    packages: ['dependencies', 'peerDependencies'],
    apps: ['dependencies', 'devDependencies'],
  }
  const ranges = Object.entries(kinds).flatMap(([folder, keys]) =>
    readdirSync(join(root, folder))
      .map((name) => join(root, folder, name, 'package.json'))
      .filter(existsSync)
      .map((file) => JSON.parse(readFileSync(file, 'utf8')))
      .flatMap((manifest) => keys.flatMap((key) => Object.entries(manifest[key] ?? {}))),
  )
  const others = ranges.filter(([name, range]) => !name.startsWith('@app/') && range !== '*')
  return [...new Set(others.map(([name, range]) => `${name}@${String(range)}`))]
}

test('every range has a version that is two weeks old', { timeout: slow }, async () => {
  const outside = await createOutside()
  onTestFinished(outside.remove)
  const project = outside.folder('floors')
  // Under aliases, two ranges of one package are each resolved.
  const dependencies = Object.fromEntries(publishedRanges().map((it, n) => [`r${n}`, `npm:${it}`]))
  project.write({ 'package.json': JSON.stringify({ dependencies }) })

  const before = new Date(Date.now() - 14 * 24 * 3600 * 1000).toISOString()
  await project.run(`npm install --package-lock-only --legacy-peer-deps --before=${before}`)
  const { packages } = JSON.parse(project.read('package-lock.json'))
  expect(Object.keys(dependencies).filter((name) => !packages[`node_modules/${name}`])).toEqual([])
})
