import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('..', import.meta.url))

process.env.TURBO_TELEMETRY_DISABLED = '1'
process.env.CHECKPOINT_DISABLE = '1'

/** Runs a command, and ends this process if the command fails. */
export function run(command, args, cwd = root) {
  // On Windows, npm and its binaries are .cmd files, which only a shell can start.
  const shell = process.platform === 'win32'
  const { status, error } = spawnSync(command, args, { cwd, stdio: 'inherit', shell })
  if (error) throw error
  if (status !== 0) process.exit(status ?? 1)
}

/** Runs a command that one of the repository's dependencies provides. */
export function runTool(tool, args) {
  run('npm', ['exec', '--no', '--', tool, ...args])
}
