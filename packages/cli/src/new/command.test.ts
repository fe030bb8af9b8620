import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { runCommand } from '../command/run.js'
import { commands } from '../commands.js'
import { requireEmptyFolder } from './empty-folder.js'
import { findTarballs } from '../vendor/find-tarballs.js'
import { installDependencies } from '../vendor/install.js'
import { packageNameFor } from './templates.js'

// Whole projects are made and run in test/install.
const base = mkdtempSync(join(tmpdir(), 'app-new-'))
afterAll(() => rmSync(base, { recursive: true }))

function folder(name: string, files: Record<string, string>) {
  const dir = join(base, name)
  mkdirSync(dir, { recursive: true })
  for (const [file, text] of Object.entries(files)) writeFileSync(join(dir, file), text)
  return dir
}
const app = (...args: string[]) => runCommand(commands, args)

test('refuses a folder that is not empty, and leaves it alone', async () => {
  const dir = folder('taken', { '.env': 'KEY=1' })
  await expect(app('new', dir)).rejects.toThrow(`${dir} is not empty: it holds .env.`)
  await expect(app('new', join(dir, '.env'))).rejects.toThrow('.env is a file.')
  await expect(app('new', join(dir, '.env', 'x'))).rejects.toThrow('Cannot make the folder')
  expect(readdirSync(dir)).toEqual(['.env'])
})

test('accepts a new git repository', () => {
  folder('repo/.git', {})
  expect(() => requireEmptyFolder(join(base, 'repo'))).not.toThrow()
})

test('suggests the nearest template or package', async () => {
  await expect(app('new', join(base, 'x'), '--template', 'tood')).rejects.toThrow('mean "todo"')
  await expect(app('add', 'job')).rejects.toThrow('mean "jobs"')
  expect(readdirSync(base)).not.toContain('x')
})

test.each([
  ["Team's App", 'teams-app'],
  ['_Café 2', 'cafe-2'],
  ['日本語', 'my-app'],
])('the package in %s is called %s', (dir, name) => {
  expect(packageNameFor(join(base, dir))).toBe(name)
})

test('a failed install shows why, and how to finish', async () => {
  const dir = folder('broken', { 'package.json': '{' })
  await expect(installDependencies(dir, 'npm')).rejects.toThrow(/EJSONPARSE[^]*run `npm install`/)
})

test("says so when a project's tarballs are gone", async () => {
  folder('lost', { 'package.json': '{"devDependencies":{"@app/cli":"file:vendor/app-cli-1.tgz"}}' })
  await expect(findTarballs(folder('lost/node_modules/@app/cli', {}))).rejects.toThrow('vendor/')
})
