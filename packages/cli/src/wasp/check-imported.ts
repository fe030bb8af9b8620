import { execFile } from 'node:child_process'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Note } from '@app/wasp'
import { readPackageJson, writePackageJson } from '../vendor/manifest.js'
import { findPackage } from '../project/packages.js'

/** Loads and type-checks a converted project, to find what no reading of its source could. */
export async function checkImported(root: string): Promise<Note[]> {
  const failure = await failureOf(root, '@app/cli', 'bin/app.js', ['generate'])
  const found = failure === undefined ? await fewestTypeErrors(root) : [describeLoad(failure)]
  return [
    ...skippedInstallScripts(root),
    ...found,
    ...(found.length > 0 ? [buildUnchecked(root)] : []),
  ]
}

function describeLoad(failure: string): Note {
  const reason = failure.slice(Math.max(0, failure.indexOf('Error: '))).trim()
  const [, file = 'app.ts', line = 1] = /^\s+at (src\/(?!compat\/).+?):(\d+)/m.exec(reason) ?? []
  const message = `The app does not load yet, so its types were not checked:\n${reason}`
  return { file, line: Number(line), message: message.replaceAll('\n', '\n    ') }
}

/** Wasp built apps whose types do not check, so the converted app must build too. */
function buildUnchecked(root: string): Note {
  const manifest = readPackageJson(root)
  const scripts = { ...manifest.scripts, build: 'app build --skip-typecheck' }
  writePackageJson(root, { ...manifest, scripts })
  const lines = readFileSync(join(root, 'package.json'), 'utf8').split('\n')
  return {
    file: 'package.json',
    line: lines.findIndex((line) => line.includes(scripts.build)) + 1,
    message:
      '`npm run build` skips the type check. Remove the flag once `npm run typecheck` passes.',
  }
}

/** The install runs no scripts. The framework's packages need none, but the app's own may. */
function skippedInstallScripts(root: string): Note[] {
  const lockFile = join(root, 'package-lock.json')
  if (!existsSync(lockFile)) return []
  const { packages } = JSON.parse(readFileSync(lockFile, 'utf8')) as {
    packages: Record<string, { hasInstallScript?: boolean } | undefined>
  }
  return Object.keys(readPackageJson(root).dependencies ?? {})
    .filter((name) => packages[`node_modules/${name}`]?.hasInstallScript)
    .map((name) => ({
      file: 'package.json',
      line: 1,
      message: `\`${name}\` has an install script, which was not run. If it needs one, run \`npm rebuild ${name}\`.`,
    }))
}

/** From the strictest down. Wasp's build was often laxer than its editor, so code may hold under only one. */
const strictness: Record<string, boolean>[] = [
  { strict: true },
  { strict: true, noImplicitAny: false, useUnknownInCatchVariables: false },
  { strict: false, strictNullChecks: true },
  { strict: false, strictNullChecks: false },
]

/** Leaves tsconfig.json with the strictest settings under which the code has its fewest errors. */
async function fewestTypeErrors(root: string): Promise<Note[]> {
  const tsconfig = join(root, 'tsconfig.json')
  const text = readFileSync(tsconfig, 'utf8')
  function use(settings: Record<string, boolean>): void {
    const lines = Object.entries(settings).map(([key, value]) => `    "${key}": ${value},\n`)
    writeFileSync(tsconfig, text.replace(/(^ *"(strict\w*|noImplicitAny|useUnknown\w+)": \w+,\n)+/m, lines.join('')))
  }

  let best: { settings: Record<string, boolean>; errors: Note[] } | undefined
  for (const settings of strictness) {
    use(settings)
    const errors = await typeErrors(root)
    if (!best || errors.length < best.errors.length) best = { settings, errors }
    if (errors.length === 0) break
  }
  use(best!.settings)
  return best!.errors
}

async function typeErrors(root: string): Promise<Note[]> {
  const output = await failureOf(root, 'typescript', 'bin/tsc', ['--pretty', 'false'])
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
