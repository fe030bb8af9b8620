import { execFile } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Note } from '@app/wasp'
import { findPackage } from '../project/packages.js'

/** Loads and type-checks a converted project, to find what no reading of its source could. */
export async function checkImported(root: string): Promise<Note[]> {
  const loadFailure = await failureOf(root, '@app/cli', 'bin/app.js', ['generate'])
  if (loadFailure !== undefined) {
    const reason = loadFailure.slice(Math.max(0, loadFailure.indexOf('Error: '))).trim()
    const message = `The app does not load yet, so its types were not checked:\n${reason}`
    return [{ file: 'app.ts', line: 1, message: message.replaceAll('\n', '\n    ') }]
  }

  const errors = await typeErrors(root, [])
  if (errors.length === 0) return errors
  // Wasp's editor and its build disagreed on this setting, and code may hold under only one of them.
  const tsconfig = join(root, 'tsconfig.json')
  const text = readFileSync(tsconfig, 'utf8')
  const other = String(!text.includes('"strictNullChecks": true'))
  const otherErrors = await typeErrors(root, ['--strictNullChecks', other])
  if (otherErrors.length >= errors.length) return errors
  writeFileSync(tsconfig, text.replace(/(?<="strictNullChecks": )\w+/, other))
  return otherErrors
}

async function typeErrors(root: string, flags: string[]): Promise<Note[]> {
  const output = await failureOf(root, 'typescript', 'bin/tsc', ['--pretty', 'false', ...flags])
  if (output === undefined) return []
  const errors = [...output.matchAll(/^(\S.*?)\((\d+),\d+\): error TS\d+: (.*)/gm)].map(
    ([, file, line, message]) => ({
      file: file!,
      line: Number(line),
      message: `Type error: ${message}`,
    }),
  )
  return errors.length > 0 ? errors : [{ file: 'tsconfig.json', line: 1, message: output.trim() }]
}

/** Runs one of the project's own programs. Gives its output if it fails. */
function failureOf(
  root: string,
  name: string,
  bin: string,
  args: string[],
): Promise<string | undefined> {
  const program = join(findPackage(name, root)?.dir ?? join(root, 'node_modules', name), bin)
  const options = { cwd: root, maxBuffer: 64 * 1024 * 1024, timeout: 5 * 60_000 }
  return new Promise((resolve) => {
    execFile(process.execPath, [program, ...args], options, (error, stdout, stderr) =>
      resolve(error ? stdout + stderr || error.message : undefined),
    )
  })
}
