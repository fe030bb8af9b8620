import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

export const repo = join(import.meta.dirname, '../../..')
export const peersDir = join(repo, 'test/bench/peers')

const steps = []

/** Runs `step` when the benchmark ends, however it ends. The last one given runs first. */
export function atEnd(step) {
  steps.push(step)
}

export async function cleanUp() {
  while (steps.length > 0) await steps.pop()()
}

/** A new folder that finds the packages installed in `parent`. */
export function createFolder(files = {}, parent = repo) {
  mkdirSync(join(parent, '.tmp'), { recursive: true })
  const dir = mkdtempSync(join(parent, '.tmp', 'bench-'))
  atEnd(() => rmSync(dir, { recursive: true, force: true }))
  writeFiles(dir, files)
  return dir
}

export function writeFiles(dir, files) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, path)), { recursive: true })
    writeFileSync(join(dir, path), text)
  }
}
