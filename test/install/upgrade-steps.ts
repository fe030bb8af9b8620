import { readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { packageNames } from 'test-support/repo'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import { packedTarballs, type Folder } from './outside.js'
import { changedPaths, copyRelease1, fingerprint } from './release-1.js'

/** The CLI as an install from git has it: beside the tarballs, and with no dependencies. */
export const packedCli = () => join(dirname(packedTarballs()('cli')), 'cli', 'bin', 'app.js')

/** Installs release 1's project, fails to upgrade it twice, and then upgrades it. */
export function testUpgrade(project: Folder, manager: 'npm' | 'pnpm') {
  const upgrade = `node "${packedCli()}" upgrade`
  const lock = manager === 'npm' ? 'package-lock.json' : 'pnpm-lock.yaml'
  const cleanInstall = manager === 'npm' ? 'npm ci' : 'pnpm install --frozen-lockfile'
  let before: string[]

  beforeAll(async () => {
    copyRelease1(project, manager)
    project.write({ 'vendor/app-mine-1.0.0.tgz': "One of the user's own" })
    await project.run(`${cleanInstall} --ignore-scripts`)
    before = fingerprint(project)
  })

  test('a type error leaves every file as it was, node_modules too', async () => {
    project.write({ 'src/wrong.ts': "export const wrong: number = 'one'\n" })
    onTestFinished(() => project.remove('src/wrong.ts'))
    const output = await project.fail(upgrade)
    expect(output).toMatch(/src\/wrong\.ts[^]*--skip-typecheck[^]*The project is as it was/)
    expect(changedPaths(before, fingerprint(project))).toEqual(['src/wrong.ts'])
  })

  test('so does Ctrl-C during the install', async () => {
    const running = project.start(upgrade)
    await running.waitFor(/Installing with/)
    const { code, output } = await running.stop('SIGINT')
    expect([code, output]).toEqual([1, expect.stringContaining('Stopped.')])
    expect(changedPaths(before, fingerprint(project))).toEqual([])
  })

  test('one command moves the project, and edits none of its code', async () => {
    expect(await project.run(upgrade)).toMatch(/Upgraded .* from 0\.1\.0 to /)

    const changed = changedPaths(before, fingerprint(project))
    const isInstalled = (path: string) => /^(?:node_modules|vendor|\.app)\b/.test(path)
    expect(changed.filter((path) => !isInstalled(path))).toEqual([lock, 'package.json'].toSorted())

    const vendor = readdirSync(project.path('vendor'))
    const hashed = vendor.map((name) => name.replace(/-[\d.]+-[0-9a-f]{8}\.tgz$/, ''))
    const packed = packageNames.filter((name) => name !== 'kit').map((name) => `app-${name}`)
    expect(hashed.toSorted()).toEqual([...packed, 'app-mine-1.0.0.tgz'].toSorted())
    expect(project.read(lock)).not.toMatch(/app-\w+-0\.1\.0/)

    const version = (await project.run(`node "${packedCli()}" --version`)).trim()
    for (const name of readdirSync(project.path('node_modules/@app'))) {
      expect(JSON.parse(project.read(`node_modules/@app/${name}/package.json`)).version).toBe(
        version,
      )
    }
    // Both refuse a lock file that does not match package.json.
    await project.run(manager === 'npm' ? 'npm ci --dry-run' : cleanInstall)
  })

  test("the project's own CLI says where to find a newer one", async () => {
    expect(await project.fail('node_modules/.bin/app upgrade')).toContain('In a newer checkout')
  })
}
